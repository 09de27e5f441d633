// The entries of kernel/entries.hpp, as one instruction set's build of kernels.cpp offers them.
#pragma once

#include <antideriv/evaluate/prepared/cell.hpp>
#include <antideriv/kernel/entries.hpp>

namespace antideriv::detail {

#ifdef ANTIDERIV_COMPILED
#define ANTIDERIV_POINTER_TO(entry) decltype(&(entry))
#else
#define ANTIDERIV_POINTER_TO(entry) decltype(&entry<>)  // NOLINT(bugprone-macro-parentheses)
#endif

struct KernelTable {
  ANTIDERIV_POINTER_TO(integrate_trilinear) trilinear;
  ANTIDERIV_POINTER_TO(integrate_trinomial) trinomial;
  ANTIDERIV_POINTER_TO(integrate_terms) terms;
  ANTIDERIV_POINTER_TO(integrate_terms_twofold) twofold_terms;
  ANTIDERIV_POINTER_TO(power_in_double) power;
  ANTIDERIV_POINTER_TO(integrate_sine_power) sine_power;
  ANTIDERIV_POINTER_TO(sweep_terms) rows;
  ANTIDERIV_POINTER_TO(shared_sums_of_term) term_sums;
  ANTIDERIV_POINTER_TO(shared_sums_of_lines) line_sums;
  ANTIDERIV_POINTER_TO(fit_cell) cell_fit;
  ANTIDERIV_POINTER_TO(values_in_cells) cell_values;
  ANTIDERIV_POINTER_TO(inverses_in_cells) cell_inverses;
  ANTIDERIV_POINTER_TO(elliptic_value) elliptic;
  ANTIDERIV_POINTER_TO(elliptic_rows) elliptic_block;
  ANTIDERIV_POINTER_TO(gauss_value) hyp2f1;
  ANTIDERIV_POINTER_TO(lauricella_rows) lauricella_block;
};

// Plain names, since the build hides every other symbol of these objects.
extern "C" const KernelTable antideriv_kernels_baseline, antideriv_kernels_avx2, antideriv_kernels_avx512;

/// The best that this processor runs, up to the one that the environment's ANTIDERIV_KERNELS names.
const KernelTable& chosen_kernels();

}  // namespace antideriv::detail
