// The header-only library. <antideriv/check.hpp> and <antideriv/certified.hpp> are included on their own.
#pragma once

#include <antideriv/elliptic.hpp>
#include <antideriv/family.hpp>
#include <antideriv/gradient.hpp>
#include <antideriv/hypergeometric.hpp>
#include <antideriv/integrand.hpp>
#include <antideriv/sweep.hpp>
#include <antideriv/trilinear.hpp>
#include <antideriv/trinomial.hpp>
