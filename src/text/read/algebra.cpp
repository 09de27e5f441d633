#include "text/read/algebra.hpp"

namespace antideriv::detail {
namespace {

constexpr double max_product_work = 3e7;

bool is_same_base(const WrittenPower& a, const WrittenPower& b) {
  return a.branch == Branch::principal && b.branch == Branch::principal && a.base == b.base &&
         a.group == b.group && (a.logarithms == 0) == (b.logarithms == 0);
}

void multiply_by(WrittenTerm& term, const WrittenPower& factor) {
  const auto same = std::find_if(term.powers.begin(), term.powers.end(),
                                 [&](const WrittenPower& other) { return is_same_base(factor, other); });
  if (same == term.powers.end()) return term.powers.push_back(factor);
  same->exponent += factor.exponent;
  same->logarithms += factor.logarithms;
  if (same->exponent.is_zero() && same->logarithms == 0) term.powers.erase(same);
}

bool are_alike(const WrittenTerm& a, const WrittenTerm& b) {
  return a.wave == b.wave &&
         std::is_permutation(a.powers.begin(), a.powers.end(), b.powers.begin(), b.powers.end());
}

// The same for terms that are alike, whatever the order of their powers.
ulong fingerprint(const WrittenTerm& term) {
  const auto of = [](const Exact& x) -> ulong {
    if (x.is_rational()) return fmpz_fdiv_ui(&x.ratio()->num, 1'000'003);
    return std::hash<std::string>()(x.text());
  };
  ulong sum = 7919 * of(term.wave.rate) + of(term.wave.frequency);
  for (const WrittenPower& factor : term.powers) {
    ulong base = 1;
    for (const auto& [exponent, coefficient] : factor.base)
      base = base * 1'000'033 + of(exponent) + 31 * of(coefficient);
    sum += base * base * base * (of(factor.exponent) + static_cast<ulong>(factor.logarithms));
  }
  return sum;
}

[[noreturn]] void too_many_terms() {
  throw Error(Status::limit, "the integrand has more than 2000 terms when multiplied out");
}

// The term's coefficient and powers as one base.
WrittenPower as_base(WrittenTerm& term) {
  WrittenPower result{{}, std::exchange(term.powers, {})};
  const Sparse constant{{0, std::exchange(term.coefficient, 1)}};
  if (result.group.empty()) {
    result.base = constant;
  } else if (const WrittenPower& only = result.group[0]; result.group.size() == 1 && only.group.empty() &&
                                                         only.exponent == 1 &&
                                                         only.branch == Branch::principal) {
    result.base = only.base * constant;
    result.group.clear();
  } else if (!(constant.begin()->second == 1)) {
    result.group.push_back({constant, {}});
  }
  return result;
}

// Calls add(term) for the terms of a b.
template <class Add>
void for_product(WrittenTerm a, const WrittenTerm& b, Add add) {
  a.coefficient *= b.coefficient;
  for (const WrittenPower& factor : b.powers) multiply_by(a, factor);
  if (!b.wave.varies() && b.wave.offset.is_zero()) return add(std::move(a));
  const auto products = wave_product(a.wave, b.wave);
  for (std::size_t i = 0; i < products.size(); ++i) {
    Wave<Exact> wave = products[i].first;
    wave.exponent = a.wave.exponent + b.wave.exponent;
    wave.angle = a.wave.angle + b.wave.angle * (i == 0 ? 1 : -1);
    for (WrittenTerm& part : oscillation(wave.frequency, wave.phase, wave.is_sine, wave.angle)) {
      part.wave.rate = wave.rate;
      part.wave.offset = wave.offset;
      part.wave.exponent = wave.exponent;
      add(WrittenTerm{a.coefficient * part.coefficient * Exact(products[i].second, 2), a.powers, part.wave});
    }
  }
}

double size_in_words(const Sparse& polynomial) {
  double size = 0;
  for (const auto& [exponent, c] : polynomial) {
    size += c.is_rational() ? 4 + static_cast<double>(fmpq_height_bits(c.ratio())) / 512 : 100;
  }
  return size;
}

}  // namespace

void add_to(Sparse& sum, const Sparse& other) {
  for (const auto& [exponent, coefficient] : other) {
    if ((sum[exponent] += coefficient).is_zero()) sum.erase(exponent);
  }
}

Sparse operator*(const Sparse& a, const Sparse& b) {
  if (size_in_words(a) * size_in_words(b) > max_product_work)
    throw Error(Status::limit, "a sum is too large to multiply out");
  Sparse product;
  for (const auto& [i, x] : a) {
    for (const auto& [j, y] : b) product[i + j] += x * y;
  }
  std::erase_if(product, [](const auto& term) { return term.second.is_zero(); });
  return product;
}

Sparse whole_power(const Sparse& base, int count) {
  if (count <= 1) return count == 1 ? base : Sparse{{0, 1}};
  if (base.size() == 1) return {{base.begin()->first * count, power(base.begin()->second, count)}};
  const Sparse half = whole_power(base, count / 2);
  return count % 2 == 0 ? half * half : half * half * base;
}

WrittenSum written(const Sparse& polynomial) {
  if (polynomial.empty()) return {};
  if (polynomial.size() > 1) return {{1, {{polynomial, {}}}, {}}};
  const auto& [exponent, coefficient] = *polynomial.begin();
  if (exponent.is_zero()) return {{coefficient, {}, {}}};
  return {{coefficient, {{{{1, 1}}, {}, exponent}}, {}}};
}

void add_to(WrittenSum& sum, WrittenTerm term) {
  const auto alike =
      std::find_if(sum.begin(), sum.end(), [&](const WrittenTerm& other) { return are_alike(term, other); });
  if (alike == sum.end()) {
    if (sum.size() == max_terms) too_many_terms();
    if (!term.coefficient.is_zero()) sum.push_back(std::move(term));
  } else if ((alike->coefficient += term.coefficient).is_zero()) {
    sum.erase(alike);
  }
}

WrittenSum operator*(const WrittenSum& a, const WrittenSum& b) {
  if (a.size() * b.size() > 4 * max_terms) too_many_terms();
  std::vector<WrittenSum> groups;  // By fingerprint, in the order of their first terms.
  std::map<ulong, std::size_t> places;
  const auto add = [&](WrittenTerm term) {
    const std::size_t place = places.emplace(fingerprint(term), places.size()).first->second;
    groups.resize(places.size());
    add_to(groups[place], std::move(term));
  };
  for (const WrittenTerm& x : a) {
    for (const WrittenTerm& y : b) for_product(x, y, add);
  }
  WrittenSum product;
  for (WrittenSum& group : groups) std::move(group.begin(), group.end(), std::back_inserter(product));
  if (product.size() > max_terms) too_many_terms();
  return product;
}

WrittenTerm raised(WrittenTerm term, const Exact& exponent, Branch branch) {
  term.wave.rate *= exponent;
  term.wave.offset *= exponent;
  term.wave.exponent = term.wave.exponent * exponent;
  if (exponent.is_whole() && branch == Branch::principal) {
    // A large power of a coefficient stays a power.
    if (abs(exponent) > 1000 && !term.powers.empty() && !(term.coefficient == 1)) {
      term.powers.push_back({{{0, std::exchange(term.coefficient, 1)}}, {}});
    }
    term.coefficient = power(term.coefficient, exponent);
    for (WrittenPower& factor : term.powers) {
      factor.exponent *= exponent;
      if (factor.logarithms > 0) factor.logarithms = (exponent * factor.logarithms).to_int();
      if (factor.branch == Branch::odd && (exponent / 2).is_whole()) factor.branch = Branch::even;
    }
    return term;
  }
  if (term.powers.empty() &&
      (term.coefficient.has_symbols() || term.coefficient.sign() > 0 || branch != Branch::principal)) {
    const int sign = term.coefficient.has_symbols() ? 1 : term.coefficient.sign();
    if (!term.coefficient.has_symbols() || branch == Branch::principal) {
      term.coefficient = power(term.coefficient * sign, exponent) * (branch == Branch::odd ? sign : 1);
      return term;
    }
  }
  WrittenPower result = as_base(term);
  result.exponent = exponent;
  result.branch = branch;
  term.powers = {result};
  return term;
}

WrittenTerm logarithm_of(WrittenTerm term) {
  WrittenPower result = as_base(term);
  result.exponent = 0;
  result.logarithms = 1;
  return {1, {result}, {}};
}

WrittenSum oscillation(const Exact& frequency, const Exact& phase, bool is_sine,
                       const RationalFunction& angle) {
  if (frequency.is_zero() && angle.is_zero()) {
    const Exact value = is_sine ? sin(phase) : cos(phase);
    return value.is_zero() ? WrittenSum() : written({{0, value}});
  }
  const Exact& lead = angle.is_zero() ? frequency : angle.top().lead();
  const int sign = lead.has_symbols() ? 1 : lead.sign();
  return {{is_sine ? sign : 1, {}, {0, 0, frequency * sign, phase * sign, is_sine, {}, angle * sign}}};
}

}  // namespace antideriv::detail
