#include "cli/progress.hpp"

#include <fmt/core.h>
#include <unistd.h>

namespace antideriv::cli {

Progress::Progress() {
  if (isatty(STDERR_FILENO) != 0) ticker_ = std::jthread([this](const std::stop_token& stop) { show(stop); });
}

Progress::~Progress() {
  ticker_ = {};
  static_cast<void>(clear());
}

Answer Progress::answer(const Record& record, Settings settings) {
  settings.options.on_step = [this] { ++series_; };
  ++started_;
  Answer result = cli::answer(record, settings);
  ++answered_;
  return result;
}

std::unique_lock<std::mutex> Progress::clear() {
  std::unique_lock lock(screen_);
  if (is_shown_) std::fputs("\r\033[K", stderr);
  is_shown_ = false;
  return lock;
}

void Progress::show(const std::stop_token& stop) {
  using Clock = std::chrono::steady_clock;
  const Clock::time_point start = Clock::now();
  std::condition_variable_any alarm;
  std::unique_lock lock(screen_);
  while (!alarm.wait_for(lock, stop, std::chrono::milliseconds(250), [&] { return stop.stop_requested(); })) {
    const auto seconds = std::chrono::duration_cast<std::chrono::seconds>(Clock::now() - start).count();
    // With nothing under way, the program is waiting for input.
    if (seconds < 1 || started_ == answered_) continue;
    const std::string line = fmt::format("\rantideriv: {} s, {} answered, {} series summed\033[K", seconds,
                                         answered_.load(), series_.load());
    std::fputs(line.c_str(), stderr);
    is_shown_ = true;
  }
}

}  // namespace antideriv::cli
