// An integrand's derivative in one of its numbers, as an integrand of the same class.
#pragma once

#include <antideriv/evaluate/models/sum_model.hpp>

namespace antideriv::detail {

template <class R>
class DifferentiatedSum {
  using Wide = Twofold<R>;
  using Base = Node<R, Wide>;

 public:
  DifferentiatedSum(const SumModel<R>& model, bool principal_value)
      : model_(model), principal_value_(principal_value) {
    terms.terms.variable = model.terms.variable;
    terms.stride = model.stride;
    residues = terms;
  }

  /// Adds the derivative in a number that the model lists.
  void add_number(int number) {
    for (std::size_t t = 0; t < model_.terms.terms.size(); ++t) {
      const auto& nodes = model_.terms.terms[t].nodes;
      for (std::size_t n = 0; n < nodes.size(); ++n) {
        if (nodes[n].origin.exponent_number() == number) add_exponent(t, n);
        if (const auto k = nodes[n].origin.index_of(number, nodes[n].coefficients.size())) {
          std::vector<R> monomial(*k + 1);
          monomial.back() = 1;
          add_base(t, n, monomial, false);
        }
      }
    }
    for (const WrittenWave<R>& wave : model_.waves) {
      if (number == wave.number || number == wave.number + 1) add_wave(wave, number == wave.number);
    }
  }

  /// Adds that for a node's base that changes by this polynomial, or with `times_log_u` by that times log u.
  void add_base(std::size_t t, std::size_t n, const std::vector<R>& change, bool times_log_u) {
    const FloatTerm<R>& term = model_.terms.terms[t];
    const Base& node = term.nodes[n];
    const Wide exponent = snap_to_whole(total_exponent(term, n));
    // At a stronger pole the integral exists only as long as the root stays where it is.
    const bool moves = exponent > -1 || (principal_value_ && exponent == -1);
    const auto divide = [&](FloatTerm<R>& own) {
      own.nodes[n].moves = moves;
      if (node.parent == no_parent && node.logarithms == 0 && node.branch == Branch::principal) {
        own.nodes[n].exponent -= 1;
      } else {
        own.nodes.push_back(
            {BaseKind::polynomial, node.coefficients, -1, Branch::principal, no_parent, 0, {}, moves});
      }
      own.nodes.push_back(polynomial_node<R>(change, 1));
      if (times_log_u) own.nodes.push_back({BaseKind::variable, {}, 0, Branch::principal, no_parent, 1});
    };
    for_each_share(t, n, divide);
    if (exponent.hi == 0 && term.nodes[top_of(term, n)].logarithms > 0) divide(copy(residues, t, 1));
  }

  SumModel<R> terms;
  /// Where a logarithm's root moves, the residues of these add to the finite part.
  SumModel<R> residues;

 private:
  FloatTerm<R>& copy(SumModel<R>& into, std::size_t t, const Wide& factor) const {
    FloatTerm<R>& term = into.terms.terms[into.copy_term(model_, t)];
    if (!(factor == 1)) term.nodes.push_back(polynomial_node<R>({factor.hi}, 1));
    return term;
  }

  // Calls multiply(term) for the terms whose sum is the derivative in the logarithm of a node's base.
  template <class Multiply>
  void for_each_share(std::size_t t, std::size_t n, Multiply multiply) {
    if (n == no_parent) return multiply(copy(terms, t, 1));
    const FloatTerm<R>& term = model_.terms.terms[t];
    if (const Wide exponent = total_exponent(term, n); exponent.hi != 0) multiply(copy(terms, t, exponent));
    const std::size_t top = top_of(term, n);
    const Wide share = exponent_within(term, n, top) * term.nodes[top].logarithms;
    if (share.hi == 0) return;
    FloatTerm<R>& lowered = copy(terms, t, share);
    --lowered.nodes[top].logarithms;
    multiply(lowered);
  }

  static void append_base(const FloatTerm<R>& from, std::size_t n, FloatTerm<R>& to) {
    const std::size_t top = to.nodes.size();
    append_subtree(from, n, to);
    to.nodes[top].exponent = 0;
    to.nodes[top].logarithms = 1;
  }

  void add_exponent(std::size_t t, std::size_t n) {
    const FloatTerm<R>& term = model_.terms.terms[t];
    const std::size_t parent = term.nodes[n].parent;
    for_each_share(t, parent, [&](FloatTerm<R>& own) { append_base(term, n, own); });
    for (const WrittenWave<R>& wave : model_.waves) {
      const Wide share =
          wave.term == t && wave.parent != no_parent ? exponent_within(term, wave.parent, n) : 0;
      if (share.hi == 0) continue;
      for (const bool is_slope : {true, false}) {
        for_each_share(t, parent, [&](FloatTerm<R>& own) {
          own.nodes.push_back(polynomial_node<R>({(share * (is_slope ? wave.slope : wave.offset)).hi}, 1));
          if (is_slope) own.nodes.push_back({BaseKind::variable, {}, 1});
        });
      }
    }
  }

  void add_wave(const WrittenWave<R>& wave, bool is_slope) {
    const std::size_t first = terms.waves.size();
    FloatTerm<R>& term =
        copy(terms, wave.term, wave.kind == WaveKind::cosine ? -1 : wave.power_in(model_.terms));
    if (is_slope) term.nodes.push_back({BaseKind::variable, {}, 1});
    for (std::size_t w = first; w < terms.waves.size() && wave.kind != WaveKind::exponential; ++w) {
      if (terms.waves[w].number == wave.number)
        terms.waves[w].kind = wave.kind == WaveKind::sine ? WaveKind::cosine : WaveKind::sine;
    }
  }

  const SumModel<R>& model_;
  bool principal_value_;
};

}  // namespace antideriv::detail
