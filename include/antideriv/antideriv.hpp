// The header-only library. <antideriv/check.hpp> and <antideriv/certified.hpp> are included on their own.
#pragma once

#include <antideriv/trilinear.hpp>
#include <antideriv/trinomial.hpp>
