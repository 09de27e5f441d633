// A status line on standard error, when that is a terminal and the work has taken more than a second.
#pragma once

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <thread>

#include "cli/record.hpp"

namespace antideriv::cli {

class Progress {
 public:
  Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  /// Answers the record, and counts it and its series. Any thread may call this.
  Answer answer(const Record& record, Settings settings);

  /// Takes the line away, and keeps it away while the lock is held.
  [[nodiscard]] std::unique_lock<std::mutex> clear();

 private:
  void show(const std::stop_token& stop);

  std::atomic<std::size_t> started_ = 0;
  std::atomic<std::size_t> answered_ = 0;
  std::atomic<std::size_t> series_ = 0;
  std::mutex screen_;
  bool is_shown_ = false;
  std::jthread ticker_;
};

}  // namespace antideriv::cli
