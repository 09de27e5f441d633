#include "plan/plan.hpp"

#include <set>

#include "plan/block.hpp"
#include "plan/input_fit.hpp"
#include "substitute/substitute.hpp"

namespace antideriv::detail {
namespace {

// A parameter's number keeps its name.
void erase_used(const Expression& tree, std::set<std::string>& names) {
  if (tree.kind == Expression::Kind::number) names.erase(tree.name);
  for (const Expression& operand : tree.operands) erase_used(operand, names);
}

// Whether a substitution may take it on some range. The rows then say what else is wrong.
bool may_be_substituted(const PlanText& text, const Naming& naming) {
  bool has_inner_root = false;  // It may be real on a short range only.
  trees::for_each_node(
      read_names(text.integrand, naming).tree, true, [&](const Expression& node, bool is_in_base) {
        const bool is_root = node.name == "sqrt" || (node.kind == Expression::Kind::power &&
                                                     node.operands[1].kind != Expression::Kind::number);
        has_inner_root = has_inner_root || (is_in_base && is_root);
      });
  certified::Names names{naming.variable, {}};
  for (const auto& [name, value] : naming.values) names.values[name] = value.text();
  try {
    if (!has_inner_root) integral_of({text.integrand, "1/97", "2/97", names}, Engine::arb);
  } catch (const Error& error) {
    return error.status() != Status::unsupported;
  }
  return true;
}

// Some texts are in the class only for whole values, as (x + exp(x))^n is. One that is outside for both 1 and
// 2 is taken to be outside for all.
void throw_if_always_unsupported(const PlanText& text, Naming naming) {
  for (const int value : {1, 2}) {
    for (const std::string& name : text.parameters) naming.values[name] = value;
    try {
      const WrittenIntegrand integrand(text.integrand, naming);
      for (const int start : {-1000, 1000}) {
        try {
          return static_cast<void>(integrand.over({start}, {start + 1}, Engine::floating_point));
        } catch (const Error&) {
          if (start > 0) throw;
        }
      }
    } catch (const Error& error) {
      if (error.status() != Status::unsupported) return;
      if (value == 2 && !may_be_substituted(text, naming)) throw;
    }
  }
}

}  // namespace

Plan::Plan(PlanText text) : text_(std::move(text)) {
  Naming naming = read_naming(text_.names);
  for (std::size_t p = 0; p < text_.parameters.size(); ++p) {
    if (!naming.values.emplace(text_.parameters[p], NumberProgram::symbol(p)).second)
      throw Error(Status::syntax, "the parameter " + text_.parameters[p] + " is named twice");
  }
  std::set<std::string> unused;
  for (const auto& given : naming.values) unused.insert(given.first);

  std::vector<WrittenIntegrand> written{{text_.integrand, naming}};
  text_.names.variable = naming.variable = written[0].names().variable;
  for (std::size_t m = 0; m < text_.factors.size(); ++m)
    written.push_back(read_field("factor " + std::to_string(m),
                                 [&] { return WrittenIntegrand(text_.factors[m], naming); }));
  for (const WrittenIntegrand& own : written) erase_used(own.names().tree, unused);
  for (std::size_t end = 0; end < 2; ++end) {
    const std::string& limit = text_.limits[end];
    read_field(end == 0 ? "from" : "to", [&] {
      if (!limit.empty() && infinite_sign(limit) == 0)
        erase_used(read_names(limit, {{}, naming.values, false, false}).tree, unused);
    });
  }
  unused_.assign(unused.begin(), unused.end());

  try {
    std::array<std::optional<Extended>, 2> limits;
    for (std::size_t end = 0; end < 2; ++end) {
      if (!text_.limits[end].empty()) limits[end] = read_limit(text_.limits[end], naming.values);
    }
    if (auto pattern =
            Pattern::of(WrittenIntegrand::in_one_variable(written), limits, text_.parameters.size()))
      pattern_ = std::make_shared<const Pattern>(std::move(*pattern));
  } catch (const Error&) {
    throw_if_always_unsupported(text_, naming);
  }
  for (std::size_t m = 0; m < text_.factors.size() && !pattern_; ++m)
    members_.emplace_back(PlanText{text_.member(m), text_.parameters, text_.names, text_.limits});
}

std::size_t Plan::input_count(const Job& job) const {
  return text_.goal_input() + (job.kind == Job::Kind::inverse ? 1 : 0);
}

std::size_t Plan::width(const Job& job) const {
  if (!text_.factors.empty()) return text_.factors.size();
  return (job.kind == Job::Kind::complex_value ? 2 : 1) + job.derivatives.size();
}

FirstFailure Plan::run(const Job& job, std::span<const InputColumn> inputs, const OutputTable& out) const {
  const std::optional<InputFit> fit = InputFit::of(*this, job, inputs, out.rows);
  if (!fit) return run_rows(job, inputs, out);
  return fill_rows(out, 1, [&] { return fit->work(*this, job, inputs, out.stops_at_failure); });
}

FirstFailure Plan::run_rows(const Job& job, std::span<const InputColumn> inputs,
                            const OutputTable& out) const {
  if (!text_.factors.empty() && job.kind != Job::Kind::value)
    throw Error(Status::unsupported, "a family has only real values");
  if (members_.empty()) {
    return fill_rows(out, width(job), [&]() -> BlockWork {
      return [block = std::make_shared<PlanBlock>(*this, job, inputs, out.stops_at_failure)](
                 auto... arguments) { block->run(arguments...); };
    });
  }
  FirstFailure first;
  for (std::size_t m = 0; m < members_.size(); ++m) {
    FirstFailure own = members_[m].run(job, inputs, out.from_item(m));
    if (own) own->item = m;
    keep_first(first, std::move(own));
  }
  return first;
}

}  // namespace antideriv::detail
