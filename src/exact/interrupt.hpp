// Lets a caller stop long work on its thread. Each loop whose length the input decides polls.
#pragma once

#include <functional>
#include <utility>

namespace antideriv::detail {

/// While one lives, each poll on its thread calls `check`, which throws to stop the work.
class InterruptScope {
 public:
  explicit InterruptScope(std::function<void()> check)
      : check_(std::move(check)), outer_(std::exchange(innermost_, this)) {}
  InterruptScope(const InterruptScope&) = delete;
  InterruptScope& operator=(const InterruptScope&) = delete;
  ~InterruptScope() { innermost_ = outer_; }

  static void poll() {
    if (innermost_ != nullptr) innermost_->check_();
  }

 private:
  static inline thread_local const InterruptScope* innermost_ = nullptr;

  std::function<void()> check_;
  const InterruptScope* outer_;
};

}  // namespace antideriv::detail
