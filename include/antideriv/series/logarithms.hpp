// The series of a weight with logarithms. On a panel each is value + multiple log t + L(t), with L(0) = 0.
// Since a logarithm is a derivative in exponents, the products W_a = W prod (value_i + L_i)^a_i obey W's own
// equation with a source:
//     W_a' = E' W_a + sum_j (Q_j' / Q_j) (e_j W_a + sum_i a_i count_ij W_(a - 1_i)).
#pragma once

#include <antideriv/series/panel.hpp>

#include <vector>

namespace antideriv::detail {

template <class R>
struct LocalLogarithm {
  Twofold<R> value, multiple;
  std::vector<Twofold<R>> counts;  ///< Of the panel's factors.
  int power;
  R error = 0;  ///< Of the value.
};

/// log |z| for a real root, and log |z|^2 for a pair.
template <class R>
Twofold<R> log_of_base(const Complex<Twofold<R>>& z) {
  if (z.im.hi == 0) return log(abs(z.re));
  const int twos = binary_exponent(size_of(z)) - 1;
  return log(norm(ldexp(z, -twos))) + ln_two<R>() * (2 * twos);
}

/// A value within `slack` of zero is zero.
template <class R>
LocalLogarithm<R> local_logarithm(const Weight<R>& weight, const Logarithm<R>& given, const Frame<R>& frame,
                                  const R& slack) {
  using Wide = Twofold<R>;
  // Well inside all roots, the bases are taken over their values at 0, so that log(1 + tiny) keeps its
  // digits.
  bool is_inside = !frame.at_infinity;
  for (std::size_t j = 0; j < given.counts.size(); ++j) {
    const R radius = weight.points[j].distance_to(0);
    is_inside = is_inside && (given.counts[j].hi == 0 || radius == 0 || 2 * abs(frame.centre.hi) < radius);
  }
  LocalLogarithm<R> local{is_inside ? given.of_lowest : given.of_lead, 0, {}, given.power};
  local.error = abs(local.value.hi) * rounding<Wide>();
  R degree = 0;
  for (std::size_t j = 0; j < given.counts.size(); ++j) {
    const SingularPoint<R>& point = weight.points[j];
    const Complex<Wide> root{point.root.re, point.root.im};
    const Complex<Wide> offset = root - frame.centre;
    const Wide& count = given.counts[j];
    if (size_of(offset) != 0) local.counts.push_back(count);
    if (count.hi == 0) continue;
    degree += abs(count.hi) * point.degree();
    if (frame.at_infinity || size_of(offset) == 0) {
      local.multiple += count * (frame.at_infinity ? -point.degree() : 1);
      continue;
    }
    const bool is_relative = is_inside && size_of(root) != 0;
    const Complex<Wide> share = is_relative ? Complex<Wide>(frame.centre) / root : Complex<Wide>(1);
    const Wide term = !is_relative          ? log_of_base(offset)
                      : point.degree() == 1 ? log(1 - share.re)
                                            : log(1 + (norm(share) - share.re * 2));
    local.value += count * term;
    const R own =
        smaller<R>(rounding<Wide>(), epsilon<R>() * size_of(share)) + abs(term.hi) * rounding<Wide>();
    local.error += 2 * abs(count.hi) * (own + point.root.doubt * size_of(share) / size_of(offset));
  }
  local.multiple = snap_to_whole(local.multiple);
  if (local.multiple.hi != 0)
    local.value += local.multiple * log(abs(frame.step)) * (frame.at_infinity ? -1 : 1);
  if (abs(local.value.hi) <= slack * degree) local.value = local.error = 0;
  return local;
}

/// The n with which the product of the weight's logarithms falls like y^-n at infinity; 0 if it does not.
template <class R>
int logarithms_decay(const Weight<R>& weight, const R& slack) {
  using Wide = Twofold<R>;
  int decay = 0;
  for (const Logarithm<R>& logarithm : weight.logarithms) {
    // The coefficient of y^-n is a multiple of the roots' n-th power sum.
    std::vector<Complex<Wide>> terms(logarithm.counts.begin(), logarithm.counts.end());
    int n = 0;
    for (; n <= 2 * static_cast<int>(terms.size()) && abs(logarithm.of_lead.hi) <= slack; ++n) {
      Wide sum = 0;
      R size = 0;
      for (std::size_t j = 0; j < terms.size(); ++j) {
        sum += terms[j].re * weight.points[j].degree();
        size += size_of(terms[j]);
        terms[j] *= Complex<Wide>{weight.points[j].root.re, weight.points[j].root.im};
      }
      if (abs(sum.hi) > slack * size) break;
    }
    decay += n * logarithm.power;
  }
  return decay;
}

/// Roughly bounds log |prod logarithms| on a regular panel.
template <class R>
double log_size_of_logarithms(const Weight<R>& weight, const Twofold<R>& centre) {
  double sum = 0;
  for (const Logarithm<R>& logarithm : weight.logarithms) {
    double size = std::abs(static_cast<double>(logarithm.of_lead.hi));
    for (std::size_t j = 0; j < logarithm.counts.size(); ++j) {
      size += std::abs(static_cast<double>(logarithm.counts[j].hi)) * weight.points[j].degree() *
              (std::abs(rough_log(weight.points[j].distance_to(centre))) + 1);
    }
    sum += logarithm.power * std::log(size + 1);
  }
  return sum;
}

/// The Taylor coefficients of each W_a. The a are numbered in a mixed radix, so that the last has every
/// power.
template <class Real, class Z>
class LogarithmCoefficients {
  using R = Plain<Real>;

 public:
  template <Features Has>
  LogarithmCoefficients(const Panel<R, Has>& panel, const R& slack) {
    for (const auto& [p, q, exponent] : panel.factors)
      factors_.push_back({narrow<Real>(p), narrow<Real>(q), narrow<Real>(exponent)});
    products_.push_back({Z(1), 1, std::vector<Quotient>(factors_.size()), {}});
    for (const Logarithm<R>& given : panel.weight.logarithms) {
      logarithms.push_back(local_logarithm(panel.weight, given, panel.frame, slack));
      const std::size_t stride = strides_.emplace_back(products_.size());
      for (std::size_t a = 0; a < stride * static_cast<std::size_t>(given.power); ++a) {
        products_.push_back(products_[a]);
        Product& next = products_.back();
        next.current = next.current * narrow<Real>(logarithms.back().value);
        next.size = size_of(next.current);
      }
    }
  }

  /// Appends the next coefficient of E'.
  void add_slope(const Z& coefficient) {
    slopes_.push_back(coefficient);
    for (Product& product : products_) product.earlier.push_back(Z(0));
  }

  [[nodiscard]] std::size_t count() const { return products_.size(); }
  /// a_i
  [[nodiscard]] int power_in(std::size_t a, std::size_t i) const {
    return static_cast<int>(a / strides_[i]) % (logarithms[i].power + 1);
  }
  [[nodiscard]] const Z& coefficient_of(std::size_t a) const { return products_[a].current; }
  /// The size of the terms that the coefficient was summed from.
  [[nodiscard]] const R& size_of_terms(std::size_t a) const { return products_[a].size; }

  // Those of the last, as WeightCoefficients names them.
  [[nodiscard]] const Z& coefficient(int /*pole*/) const { return products_.back().current; }
  [[nodiscard]] const R& state_size(int /*pole*/) const { return products_.back().size; }

  void advance() {
    ++index_;
    for (std::size_t a = products_.size(); a-- > 0;) advance(a);
  }

  std::vector<LocalLogarithm<R>> logarithms;

 private:
  /// The last two coefficients of a source over its Q_j.
  struct Quotient {
    Z last{}, before_last{};
  };
  struct Product {
    Z current;
    R size;
    std::vector<Quotient> quotients;
    std::vector<Z> earlier;  // The coefficients that E' multiplies.
  };

  void advance(std::size_t a) {
    Product& product = products_[a];
    Z sum(0);
    R size = 0;
    for (std::size_t j = 0; j < factors_.size(); ++j) {
      const auto& [p, q, exponent] = factors_[j];
      auto& [last, before_last] = product.quotients[j];
      Z u = product.current * exponent + last * p - before_last * q;
      for (std::size_t i = 0; i < logarithms.size(); ++i) {
        if (const int own = power_in(a, i); own > 0 && logarithms[i].counts[j].hi != 0)
          u += products_[a - strides_[i]].current * Real(narrow<Real>(logarithms[i].counts[j]) * own);
      }
      sum += last * Real(q + q) - u * p;
      size += size_of(u) * (size_of(p) + 2 * size_of(q)) + 2 * size_of(last) * size_of(q);
      before_last = std::exchange(last, u);
    }
    Z next = product.current;
    for (std::size_t k = 0; k < slopes_.size(); ++k) {
      std::swap(product.earlier[k], next);
      sum += slopes_[k] * product.earlier[k];
      size += size_of(slopes_[k]) * size_of(product.earlier[k]);
    }
    product.current = sum / Real(index_);
    product.size = size / index_;
  }

  std::vector<LocalFactor<Real>> factors_;
  std::vector<Product> products_;
  std::vector<std::size_t> strides_;
  std::vector<Z> slopes_;
  int index_ = 0;
};

}  // namespace antideriv::detail
