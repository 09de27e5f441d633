#include "cli/plot/curves.hpp"

#include "cli/plot/segments.hpp"

namespace antideriv::cli {
namespace {

using namespace detail;

constexpr int cells_across = 900;
constexpr int extra_halvings = 10;

Abscissa abscissa_for(const std::vector<PlotSegment>& segments) {
  const double low = segments.front().from;
  const double high = segments.back().to;
  const double centre = std::isfinite(low) ? low : std::isfinite(high) ? high : 0;
  double log_sum = 0;
  int count = 0;
  for (const PlotSegment& segment : segments) {
    for (const std::complex<double>& singularity : segment.in_plane) {
      const double distance = std::abs(singularity - centre);
      if (!(distance > 1e-9 * std::abs(centre))) continue;
      log_sum += std::log(distance);
      ++count;
    }
  }
  return {low, high, centre, 2 * (count == 0 ? std::max(1.0, std::abs(centre)) : std::exp(log_sum / count))};
}

class Sampler {
 public:
  explicit Sampler(Curves& curves) : curves_(curves) {}

  void add(const PlotSegment& segment) {
    std::vector<double> cuts{segment.from};
    for (const auto& point : segment.points) {
      const double x = point.x;
      if (x < segment.from || x > segment.to) continue;
      if (x > cuts.back() && x < segment.to) cuts.push_back(x);
      const double beside = curves_.abscissa.at(curves_.abscissa.share(x) + (x < segment.to ? 1e-6 : -1e-6));
      const bool diverges = segment.integrate(x, beside).status == Status::divergent;
      if (diverges || point.is_branch_point) curves_.marks.push_back({x, !diverges});
    }
    cuts.push_back(segment.to);
    for (std::size_t i = 1; i < cuts.size(); ++i) add_stretch(segment, nodes_between(cuts[i - 1], cuts[i]));
  }

  void finish(double start) {
    std::erase_if(curves_.integrand, [](const auto& run) { return run.empty(); });
    if (curves_.antiderivative.empty()) raise(fault_);
    for (std::vector<Sample>& run : curves_.antiderivative) {
      const bool has_start = run.front().x == start || run.back().x == start;
      const std::complex<double> zero = (!has_start               ? run[run.size() / 2]
                                         : run.front().x == start ? run.front()
                                                                  : run.back())
                                            .y;
      for (Sample& sample : run) sample.y -= zero;
      curves_.restarts = curves_.restarts || !has_start;
    }
  }

 private:
  [[nodiscard]] std::vector<Sample> nodes_between(double from, double to) const {
    const double first = curves_.abscissa.share(from);
    const double length = curves_.abscissa.share(to) - first;
    const int count = std::max(8, static_cast<int>(length * cells_across));
    std::vector<Sample> nodes{{from, {}, true}};
    const auto add_node = [&](double cells, bool is_extra) {
      const double x = curves_.abscissa.at(first + length * cells / count);
      if (x > nodes.back().x && x < to) nodes.push_back({x, {}, is_extra});
    };
    for (int k = extra_halvings; k > 0 && std::isfinite(from); --k) add_node(std::ldexp(1, -k), true);
    for (int k = 1; k < count; ++k) add_node(k, false);
    for (int k = 1; k <= extra_halvings && std::isfinite(to); ++k) add_node(count - std::ldexp(1, -k), true);
    nodes.push_back({to, {}, true});
    return nodes;
  }

  void add_stretch(const PlotSegment& segment, const std::vector<Sample>& nodes) {
    curves_.integrand.emplace_back();
    Curve& runs = curves_.antiderivative;
    for (std::size_t i = 1; i < nodes.size(); ++i) {
      const double from = nodes[i - 1].x;
      const ComplexResult<double> step = segment.integrate(from, nodes[i].x);
      if (step) {
        if (runs.empty() || runs.back().back().x != from) runs.push_back({nodes[i - 1]});
        runs.back().push_back({nodes[i].x, runs.back().back().y + step.value, nodes[i].is_extra});
      } else if (step.status != Status::divergent || !fault_) {
        fault_ = step.fault;
      }
      if (i + 1 < nodes.size())
        add_integrand(segment, nodes[i], std::min(nodes[i].x - from, nodes[i + 1].x - nodes[i].x));
    }
  }

  // The integrand is its own mean over a sliver.
  void add_integrand(const PlotSegment& segment, const Sample& node, double room) {
    const double beside = std::nextafter(node.x + room * 1e-6, HUGE_VAL);
    if (const ComplexResult<double> sliver = segment.integrate(node.x, beside)) {
      curves_.integrand.back().push_back({node.x, sliver.value / (beside - node.x), node.is_extra});
    } else {
      curves_.integrand.emplace_back();
    }
  }

  Curves& curves_;
  Fault fault_;
};

}  // namespace

Curves sample_curves(const Question& question) {
  const std::vector<PlotSegment> segments = plot_segments(question);
  if (!(segments.front().from < segments.back().to))
    throw Error(Status::domain, "the range is too short to draw");
  Curves curves{abscissa_for(segments)};
  Sampler sampler(curves);
  for (const PlotSegment& segment : segments) sampler.add(segment);
  sampler.finish(question.to < question.from ? segments.back().to : segments.front().from);
  return curves;
}

}  // namespace antideriv::cli
