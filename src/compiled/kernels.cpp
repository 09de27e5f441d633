// Built once for each instruction set, from the inline entries. ANTIDERIV_KERNEL_TABLE is that set's table.
#include <antideriv/evaluate/prepared/cell_lanes.hpp>
#include <antideriv/evaluate/prepared/cell_nodes.hpp>
#include <antideriv/kernel/one_sum.hpp>
#include <antideriv/kernel/one_trilinear.hpp>
#include <antideriv/kernel/one_trinomial.hpp>
#include <antideriv/kernel/power.hpp>
#include <antideriv/kernel/shared/rows.hpp>
#include <antideriv/kernel/sine_power.hpp>
#include <antideriv/kernel/sweep.hpp>
#include <antideriv/kernel/twofold_nodes.hpp>
#include <antideriv/special/direct/elliptic.hpp>
#include <antideriv/special/direct/hypergeometric.hpp>

#include "compiled/kernel_table.hpp"

namespace antideriv::detail {

// Constant, so that no code of this file runs before the processor is known.
constinit const KernelTable ANTIDERIV_KERNEL_TABLE{
    integrate_trilinear,  integrate_trinomial, integrate_terms,     integrate_terms_twofold, power_in_double,
    integrate_sine_power, sweep_terms,         shared_sums_of_term, shared_sums_of_lines,    fit_cell,
    values_in_cells,      inverses_in_cells,   elliptic_value,      elliptic_rows,           gauss_value,
    lauricella_rows};

}  // namespace antideriv::detail
