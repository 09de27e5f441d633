#include "enclose/word_series.hpp"

namespace antideriv::detail {
namespace {

// With fewer than 2^6 products in a sum, these keep it within one more limb than the coefficients have.
constexpr slong max_start_bits = 54, max_window = 64;
constexpr mp_size_t spare_limbs = 6;  // For coefficients that grow at first.

mp_limb_t sign_limb(mp_limb_t top) {
  return static_cast<slong>(top) < 0 ? ~mp_limb_t{0} : 0;
}

/// The newest coefficients in two's complement. Each has `length` limbs, of which the last holds only its
/// sign.
class LimbWindow {
 public:
  LimbWindow(std::span<const Integer> window, slong bits)
      : length_(bits / FLINT_BITS + 2),
        capacity_(length_ + spare_limbs),
        limbs_((window.size() + 3) * static_cast<std::size_t>(capacity_)) {
    for (std::size_t i = 0; i < window.size() + 3; ++i)
      places_.push_back(&limbs_[i * static_cast<std::size_t>(capacity_)]);
    for (mp_limb_t** own : {&spare_, &gains_, &losses_}) {
      *own = places_.back();
      places_.pop_back();
    }
    Integer size;
    for (std::size_t i = 0; i < window.size(); ++i) {
      fmpz_abs(size, window[i]);
      fmpz_get_ui_array(places_[i], length_, size);
      if (fmpz_sgn(window[i]) < 0) mpn_neg(places_[i], places_[i], length_);
    }
  }

  [[nodiscard]] bool has_room() const { return length_ + 2 < capacity_; }

  /// Adds sum factor_i c_i / divisor to the total.
  void add_term(std::span<const slong> factors, slong divisor) {
    mp_limb_t* total = divide(factors, divisor) ? losses_ : gains_;
    mpn_add(total, total, capacity_, spare_, length_);
  }

  /// Makes that quotient the newest coefficient.
  void push(std::span<const slong> factors, slong divisor) {
    if (divide(factors, divisor)) mpn_neg(spare_, spare_, length_);
    for (mp_limb_t*& place : places_) std::swap(place, spare_);
    if (is_sign(places_[0], length_ - 1)) return;
    for (mp_limb_t* place : places_) place[length_] = sign_limb(place[length_ - 1]);
    ++length_;
  }

  /// Drops a limb that none needs. True once all are below 2^bits, for fewer bits than a word has.
  bool has_sunk_to(slong bits) {
    const auto each = [&](auto test) { return std::all_of(places_.begin(), places_.end(), test); };
    if (length_ == 2) return each([&](const mp_limb_t* c) { return (c[0] ^ c[1]) >> bits == 0; });
    if (each([&](const mp_limb_t* c) { return is_sign(c, length_ - 2); })) --length_;
    return false;
  }

  void hand_back(std::span<Integer> window, Integer& sum) const {
    for (std::size_t i = 0; i < window.size(); ++i) fmpz_set_signed_ui_array(window[i], places_[i], length_);
    Integer total;
    fmpz_set_ui_array(total, gains_, capacity_);
    fmpz_add(sum, sum, total);
    fmpz_set_ui_array(total, losses_, capacity_);
    fmpz_sub(sum, sum, total);
  }

 private:
  static bool is_sign(const mp_limb_t* c, mp_size_t i) { return c[i] == sign_limb(c[i - 1]); }

  // Leaves the quotient's size in the spare place, and says whether it is negative.
  bool divide(std::span<const slong> factors, slong divisor) {
    // The sum is taken with the sign that makes its first factor positive.
    const bool is_turned = factors[0] < 0;
    mpn_mul_1(spare_, places_[0], length_, static_cast<mp_limb_t>(std::abs(factors[0])));
    for (std::size_t i = 1; i < factors.size(); ++i)
      ((factors[i] < 0) == is_turned ? mpn_addmul_1 : mpn_submul_1)(
          spare_, places_[i], length_, static_cast<mp_limb_t>(std::abs(factors[i])));
    const bool is_negative = sign_limb(spare_[length_ - 1]) != 0;
    if (is_negative) mpn_neg(spare_, spare_, length_);
    mpn_divrem_1(spare_, 0, spare_, length_, static_cast<mp_limb_t>(divisor));
    return is_negative != is_turned;
  }

  mp_size_t length_, capacity_;
  std::vector<mp_limb_t> limbs_;
  std::vector<mp_limb_t*> places_;
  mp_limb_t *spare_ = nullptr, *gains_ = nullptr, *losses_ = nullptr;
};

}  // namespace

void sum_in_words(FixedPointSeries& series, const Summand& summand, Integer& sum) {
  if (series.parts() != 1 || series.window.size() >= max_window || series.has_converged()) return;
  // A number that changes at each step must stay a word for all of them.
  const slong max_word_steps = 4 * series.scale();
  const auto step_bits =
      static_cast<slong>(FLINT_BIT_COUNT(static_cast<ulong>(series.index() + max_word_steps)));
  bool fits = true;
  const auto word = [&](const Integer& x, slong spare_bits) {
    fits = fits && static_cast<slong>(fmpz_bits(x)) + spare_bits <= max_start_bits;
    return fits ? fmpz_get_si(x) : 0;
  };
  const auto words = [&](std::span<const Integer> all, slong spare_bits) {
    std::vector<slong> own(all.size());
    for (std::size_t i = 0; i < all.size(); ++i) own[i] = word(all[i], spare_bits);
    return own;
  };
  std::vector<slong> multipliers = words(series.next.multipliers(), 0);
  const std::vector<slong> slopes = words(series.next.slopes(), step_bits),
                           numerator = words(summand.numerator, 0);
  const slong lead = word(series.next.lead(), step_bits), stride = word(summand.stride, step_bits),
              first = word(summand.first_divisor, 0);
  if (!fits || lead <= 0 || first + stride * series.index() <= 0) return;

  LimbWindow window(series.window, series.bits_left());
  const slong noise_bits = std::min<slong>(series.noise_bits(), FLINT_BITS - 1);
  slong k = series.index();
  for (const slong end = k + max_word_steps; k < end && window.has_room(); ++k) {
    if (k % 4 == 0 && window.has_sunk_to(noise_bits)) break;
    if (k % 64 == 0) InterruptScope::poll();
    if (!summand.is_even_only || k % 2 == 0) window.add_term(numerator, first + stride * k);
    window.push(multipliers, lead * (k + 1));
    for (std::size_t i = 0; i < multipliers.size(); ++i) multipliers[i] -= slopes[i];
  }
  window.hand_back(series.window, sum);
  series.next.advance(static_cast<ulong>(k - series.index()));
}

}  // namespace antideriv::detail
