#include "exact/atom_ring.hpp"

#include <numeric>

#include "exact/fraction.hpp"

namespace antideriv::detail {

// A product of elements costs this squared.
constexpr ulong max_ring_degree = 8;

std::optional<AtomRing> AtomRing::of(std::span<const Exact> numbers) {
  AtomRing ring;
  std::vector<Generator>& all = ring.generators_;
  for (const Exact& number : numbers) {
    if (number.is_rational()) continue;
    for (const auto& atom : number.fraction()->atoms) {
      const bool is_root = atom->kind == Atom::Kind::root && atom->argument.is_whole() && atom->argument > 0;
      const auto known =
          std::find_if(all.begin(), all.end(), [&](const Generator& own) { return own.key == atom->key; });
      if (known == all.end()) {
        all.push_back({atom->key, is_root ? atom->argument : atom_power(*atom), is_root ? atom->index : 0});
      } else if (is_root) {
        known->index = std::lcm(known->index, atom->index);
        if (known->index > max_ring_degree) return std::nullopt;
      }
    }
  }
  const auto free_atoms =
      std::stable_partition(all.begin(), all.end(), [](const Generator& own) { return own.index != 0; });
  double degree = 1;
  for (auto root = all.begin(); root != free_atoms; ++root) degree *= static_cast<double>(root->index);
  if (all.end() - free_atoms > 1 || degree > max_ring_degree) return std::nullopt;
  ring.products_.resize(static_cast<std::size_t>(degree));
  ring.tabulate_products();
  return ring;
}

void AtomRing::tabulate_products() {
  for (std::size_t i = 0; i < degree(); ++i) {
    for (std::size_t j = 0; j < degree(); ++j) {
      Multiple& product = products_[i].emplace_back(Multiple{0, {}});
      fmpz_one(product.factor);
      std::size_t unit = 1;
      for (const Generator& root : generators_) {
        if (root.index == 0) break;
        const std::size_t power = i / unit % root.index + j / unit % root.index;
        if (power >= root.index) fmpz_mul(product.factor, product.factor, &root.number.ratio()->num);
        product.place += power % root.index * unit;
        unit *= root.index;
      }
    }
  }
}

// For a number with a rational denominator.
std::optional<std::vector<Exact>> AtomRing::coordinates(const Exact& x) const {
  if (x.is_rational()) return x.is_zero() ? std::vector<Exact>() : std::vector{x};
  if (!x.denominator().is_rational()) return std::nullopt;
  std::vector<std::size_t> units;
  for (const auto& atom : x.fraction()->atoms) {
    std::size_t unit = 1;
    auto own = generators_.begin();
    for (; own != generators_.end() && own->key != atom->key; ++own) unit *= own->index;
    if (own == generators_.end() ||
        (own->index == 0 ? own->number != atom_power(*atom) : own->index % atom->index != 0))
      return std::nullopt;
    units.push_back(own->index == 0 ? unit : unit * (own->index / atom->index));
  }
  std::vector<Exact> all;
  for (const auto& [coefficient, exponents] : x.fraction()->numerator.monomials()) {
    const std::size_t place =
        std::inner_product(exponents.begin(), exponents.end(), units.begin(), std::size_t{0});
    if (place > 64 * degree()) return std::nullopt;
    all.resize(std::max(all.size(), place + 1));
    all[place] = coefficient / x.denominator();
  }
  return all;
}

std::optional<std::vector<AtomRing::Element>> AtomRing::in_proportion_to(std::vector<Exact> numbers) const {
  for (const Exact& number : numbers) {
    const Exact denominator = number.denominator();
    if (denominator.is_rational()) continue;
    for (Exact& other : numbers) other *= denominator;
  }
  std::vector<std::vector<Exact>> rationals;
  Exact unit;
  for (const Exact& number : numbers) {
    auto own = coordinates(number);
    if (!own) return std::nullopt;
    for (const Exact& coordinate : *own) unit = common_measure(unit, coordinate);
    rationals.push_back(std::move(*own));
  }
  std::vector<Element> elements;
  for (const std::vector<Exact>& own : rationals) {
    Element& element = elements.emplace_back();
    for (const Exact& coordinate : own) fmpz_set(element.emplace_back(), &(coordinate / unit).ratio()->num);
  }
  return elements;
}

void AtomRing::add_product(Element& sum, const Element& a, const Element& b) const {
  const std::size_t count = degree();
  Integer scaled;
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (fmpz_is_zero(a[i]) != 0) continue;
    for (std::size_t j = 0; j < b.size(); ++j) {
      if (fmpz_is_zero(b[j]) != 0) continue;
      const auto& [own, factor] = products_[i % count][j % count];
      const std::size_t place = own + (i / count + j / count) * count;
      if (place >= sum.size()) sum.resize(place + 1);
      const bool is_plain = fmpz_is_one(factor) != 0;
      if (!is_plain) fmpz_mul(scaled, a[i], factor);
      fmpz_addmul(sum[place], is_plain ? a[i] : scaled, b[j]);
    }
  }
}

void AtomRing::add_multiple(Element& sum, const Element& a, const fmpz* factor) {
  if (a.size() > sum.size()) sum.resize(a.size());
  for (std::size_t i = 0; i < a.size(); ++i) fmpz_addmul(sum[i], a[i], factor);
}

slong AtomRing::bits_of(const Element& a) {
  ulong most = 0;
  for (const Integer& coefficient : a) most = std::max(most, fmpz_bits(coefficient));
  return static_cast<slong>(most);
}

std::vector<Ball> AtomRing::monomials(std::size_t count, slong bits) const {
  std::vector<Ball> all{1};
  for (const Generator& own : generators_) {
    const Ball atom =
        own.index == 0 ? own.number.accurate_ball(bits) : power(own.number.ball(bits), Exact(1, own.index));
    const std::size_t unit = all.size();
    while (all.size() < (own.index == 0 ? count : unit * own.index))
      all.push_back(all[all.size() - unit] * atom);
  }
  return all;
}

}  // namespace antideriv::detail
