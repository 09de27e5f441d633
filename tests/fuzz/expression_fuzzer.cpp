// Any bytes as an integrand and as a limit: they are read, substituted in and multiplied out, or refused with
// an Error.
#include "substitute/substitute.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace antideriv::detail;
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  for (int reading = 0; reading < 3; ++reading) {
    try {
      if (reading == 0 && size % 2 == 0)
        static_cast<void>(WrittenIntegrand(text, {.allows_symbols = true}).over({-1}, {2}));
      if (reading == 1)
        integral_of({text, size % 3 == 0 ? "-1" : "0", "2", {}},
                    size % 4 < 2 ? Engine::arb : Engine::floating_point);
      if (reading == 2) read_limit(text);
    } catch (const antideriv::Error& error) {
      if (*error.what() == '\0') std::abort();
    }
  }
  return 0;
}
