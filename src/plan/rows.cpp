#include "plan/rows.hpp"

#include <atomic>
#include <future>
#include <vector>

#include "exact/interrupt.hpp"

namespace antideriv::detail {
namespace {

constexpr std::size_t rows_per_block = 512;

struct Stopped {};

class BlockQueue {
 public:
  BlockQueue(const OutputTable& out, std::size_t width) : out_(out), width_(width) {}

  FirstFailure drain(const BlockWork& work) {
    FirstFailure failure;
    std::vector<Result<double>> results(std::min(out_.rows, rows_per_block) * width_);
    for (std::size_t first = 0; (first = next_.fetch_add(rows_per_block)) < out_.rows;) {
      const std::size_t count = std::min(rows_per_block, out_.rows - first);
      const std::span block = std::span(results).first(count * width_);
      work(first, count, block);
      for (std::size_t item = 0; item < width_; ++item)
        keep_first(failure, store(block.subspan(item * count, count), first, item));
      if (failure && out_.stops_at_failure) next_ = out_.rows;
      if (next_ < out_.rows) InterruptScope::poll();
    }
    return failure;
  }

 private:
  [[nodiscard]] FirstFailure store(std::span<const Result<double>> column, std::size_t first,
                                   std::size_t item) const {
    const Result<double>* failed = nullptr;
    std::size_t place = first * out_.row_stride + item * out_.item_stride;
    for (const Result<double>& result : column) {
      out_.values[place] = result.value;
      if (out_.estimates != nullptr) out_.estimates[place] = result.estimate;
      if (out_.statuses != nullptr) out_.statuses[place] = static_cast<int>(result.status);
      if (!result && failed == nullptr) failed = &result;
      place += out_.row_stride;
    }
    if (failed == nullptr) return std::nullopt;
    return RowFailure{first + static_cast<std::size_t>(failed - column.data()), item, failed->status,
                      failed->fault.has_place ? failed->message() : failed->fault.reason};
  }

  const OutputTable& out_;
  std::size_t width_;
  std::atomic<std::size_t> next_ = 0;
};

}  // namespace

OutputTable OutputTable::from_item(std::size_t item) const {
  OutputTable rest = *this;
  rest.values += item * item_stride;
  if (estimates != nullptr) rest.estimates += item * item_stride;
  if (statuses != nullptr) rest.statuses += item * item_stride;
  return rest;
}

void keep_first(FirstFailure& first, FirstFailure other) {
  if (other && (!first || other->row < first->row)) first = std::move(other);
}

FirstFailure fill_rows(const OutputTable& out, std::size_t width,
                       const std::function<BlockWork()>& make_work) {
  BlockQueue queue(out, width);
  const std::size_t threads =
      std::min<std::size_t>(out.threads > 0 ? out.threads : std::thread::hardware_concurrency(),
                            (out.rows + rows_per_block - 1) / rows_per_block);
  std::atomic<bool> is_stopped = false;
  std::vector<std::future<FirstFailure>> helpers;
  try {
    for (std::size_t t = 1; t < threads; ++t) {
      try {
        helpers.push_back(std::async(std::launch::async, [&] {
          const InterruptScope scope([&] {
            if (is_stopped) throw Stopped();
          });
          return queue.drain(make_work());
        }));
      } catch (const std::system_error&) {
        break;  // The threads that could be started do all the work.
      }
    }
    FirstFailure failure = queue.drain(make_work());
    for (std::future<FirstFailure>& helper : helpers) {
      while (helper.wait_for(std::chrono::milliseconds(20)) != std::future_status::ready)
        InterruptScope::poll();
      keep_first(failure, helper.get());
    }
    return failure;
  } catch (...) {
    is_stopped = true;  // Each future waits for its thread.
    throw;
  }
}

}  // namespace antideriv::detail
