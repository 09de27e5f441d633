#include <antideriv.h>
#include <fmt/format.h>

#include <numeric>

#include "certified_remarks.hpp"
#include "plan/function_rows.hpp"
#include "plan/plan_antiderivative.hpp"
#include "text/read/lists.hpp"

struct antideriv_integrand {
  antideriv::detail::Plan plan;
};
struct antideriv_antiderivative {
  antideriv::detail::PlanAntiderivative prepared;
};
struct antideriv_answer {
  std::map<std::string, std::string, std::less<>> fields;
};

namespace {

using namespace antideriv;
using namespace antideriv::detail;

static_assert(ANTIDERIV_LIMIT == static_cast<int>(Status::limit) &&
              ANTIDERIV_DOMAIN == static_cast<int>(Status::domain));

thread_local std::array<char, 1000> last_message;

int failed(Status status, const char* message) noexcept {
  std::snprintf(last_message.data(), last_message.size(), "%s", message);
  return static_cast<int>(status);
}

template <class Call>
int guarded(Call call) noexcept {
  try {
    call();
    return ANTIDERIV_OK;
  } catch (const Error& error) {
    return failed(error.status(), error.what());
  } catch (const std::bad_alloc&) {
    return failed(Status::limit, "out of memory");
  } catch (const std::exception& error) {
    return failed(Status::limit, error.what());
  } catch (...) {
    return failed(Status::limit, "an unknown failure");
  }
}

template <class Pointer>
Pointer* required(Pointer* pointer, const char* name) {
  if (pointer == nullptr) throw Error(Status::domain, fmt::format("{} is null", name));
  return pointer;
}

template <class Handle, class Make>
int make_handle(Handle** handle, Make make) noexcept {
  return guarded([&] {
    *required(handle, "the place for the handle") = nullptr;
    *handle = new Handle{make()};  // NOLINT(bugprone-unhandled-exception-at-new): `guarded` catches it.
  });
}

std::vector<std::string> list_of(const char* text) {
  if (text == nullptr || trimmed(text).empty()) return {};
  std::vector<std::string> items = split_arguments(text);
  for (std::string& item : items) item = std::string(trimmed(item));
  return items;
}

certified::Names names_of(const char* variable, const char* values) {
  certified::Names names{std::string(trimmed(variable != nullptr ? variable : "")), {}};
  if (!list_of(values).empty()) add_assignments(values, names.values);
  return names;
}

void check_flags(int flags, int allowed) {
  const int kinds = flags & ~ANTIDERIV_PRINCIPAL_VALUE;
  if ((flags & ~allowed) != 0 || (kinds & (kinds - 1)) != 0)
    throw Error(Status::domain, fmt::format("this call does not take the flags {}", flags));
}

Job job_of(const Plan& plan, int flags) {
  check_flags(flags, ANTIDERIV_PRINCIPAL_VALUE | ANTIDERIV_COMPLEX | ANTIDERIV_GRADIENT | ANTIDERIV_INVERSE);
  Job job{(flags & ANTIDERIV_COMPLEX) != 0    ? Job::Kind::complex_value
          : (flags & ANTIDERIV_GRADIENT) != 0 ? Job::Kind::gradient
          : (flags & ANTIDERIV_INVERSE) != 0  ? Job::Kind::inverse
                                              : Job::Kind::value,
          (flags & ANTIDERIV_PRINCIPAL_VALUE) != 0};
  if (job.kind == Job::Kind::gradient) job.derivatives.resize(plan.input_count(job));
  std::iota(job.derivatives.begin(), job.derivatives.end(), 0);
  return job;
}

std::vector<InputColumn> columns_of(const double* table, std::size_t width) {
  std::vector<InputColumn> columns(width);
  for (std::size_t j = 0; j < width; ++j)
    columns[j] = {required(table, "the input") + j, static_cast<std::ptrdiff_t>(width)};
  return columns;
}

std::vector<double> row_of(const Plan& plan, const double* parameters, double from, double to) {
  const std::size_t count = plan.text().parameters.size();
  std::vector<double> row(count);
  if (count > 0) std::copy_n(required(parameters, "parameters"), count, row.begin());
  row.insert(row.end(), {from, to});
  return row;
}

// Where the call as a whole fails, so does each number.
template <class Run>
void fill(const OutputTable& out, Run run) {
  if (out.rows == 0) return;
  required(out.values, "values");
  FirstFailure failure;
  try {
    failure = run(out);
  } catch (const Error& error) {
    const std::size_t count = out.rows * out.row_stride;
    std::fill_n(out.values, count, not_a_number<double>());
    if (out.estimates != nullptr) std::fill_n(out.estimates, count, not_a_number<double>());
    if (out.statuses != nullptr) std::fill_n(out.statuses, count, static_cast<int>(error.status()));
    throw;
  }
  if (failure)
    throw Error(failure->status,
                out.rows > 1 ? fmt::format("row {}: {}", failure->row, failure->message) : failure->message);
}

}  // namespace

extern "C" {

const char* antideriv_version() {
  return ANTIDERIV_VERSION;
}

const char* antideriv_status_name(int status) {
  return status >= ANTIDERIV_OK && status <= ANTIDERIV_LIMIT ? name(static_cast<Status>(status)) : "unknown";
}

const char* antideriv_message() {
  return last_message.data();
}

int antideriv_parse(const char* text, const char* parameters, const char* variable, const char* factors,
                    antideriv_integrand** integrand) {
  return make_handle(integrand, [&] {
    return Plan(
        {required(text, "text"), list_of(parameters), names_of(variable, nullptr), {}, list_of(factors)});
  });
}

void antideriv_free(antideriv_integrand* integrand) {
  delete integrand;
}

size_t antideriv_input_count(const antideriv_integrand* integrand, int flags) {
  std::size_t count = 0;
  guarded([&] {
    const Plan& plan = required(integrand, "integrand")->plan;
    count = plan.input_count(job_of(plan, flags));
  });
  return count;
}

size_t antideriv_output_count(const antideriv_integrand* integrand, int flags) {
  std::size_t count = 0;
  guarded([&] {
    const Plan& plan = required(integrand, "integrand")->plan;
    count = plan.width(job_of(plan, flags));
  });
  return count;
}

int antideriv_integrate(const antideriv_integrand* integrand, const double* parameters, double from,
                        double to, int flags, double* values, double* estimates) {
  return guarded([&] {
    const Plan& plan = required(integrand, "integrand")->plan;
    check_flags(flags, ~ANTIDERIV_INVERSE);
    const Job job = job_of(plan, flags);
    fill({1, values, estimates, nullptr, plan.width(job)}, [&](const OutputTable& out) {
      const std::vector<double> row = row_of(plan, parameters, from, to);
      return plan.run(job, columns_of(row.data(), row.size()), out);
    });
  });
}

int antideriv_sweep(const antideriv_integrand* integrand, size_t rows, const double* inputs, int flags,
                    int threads, double* values, double* estimates, int* statuses) {
  return guarded([&] {
    const Plan& plan = required(integrand, "integrand")->plan;
    const Job job = job_of(plan, flags);
    fill({rows, values, estimates, statuses, plan.width(job), 1, static_cast<unsigned>(threads)},
         [&](const OutputTable& out) {
           if (threads < 0) throw Error(Status::domain, "the number of threads is negative");
           return plan.run(job, columns_of(inputs, plan.input_count(job)), out);
         });
  });
}

int antideriv_prepare(const antideriv_integrand* integrand, const double* parameters, double from, double to,
                      antideriv_antiderivative** antiderivative) {
  return make_handle(antiderivative, [&] {
    const Plan& plan = required(integrand, "integrand")->plan;
    return PlanAntiderivative(plan, row_of(plan, parameters, from, to));
  });
}

int antideriv_evaluate(const antideriv_antiderivative* antiderivative, size_t count, const double* points,
                       int flags, double* values, int* statuses) {
  return guarded([&] {
    fill({count, values, nullptr, statuses}, [&](const OutputTable& out) {
      check_flags(flags, ANTIDERIV_INVERSE);
      return required(antiderivative, "antiderivative")
          ->prepared.run(flags != 0, columns_of(points, 1)[0], out);
    });
  });
}

void antideriv_free_antiderivative(antideriv_antiderivative* antiderivative) {
  delete antiderivative;
}

int antideriv_function(const char* name, size_t count, size_t rows, const double* arguments, int flags,
                       double* values, double* estimates, int* statuses) {
  return guarded([&] {
    check_flags(flags, ANTIDERIV_COMPLEX);
    const std::size_t parts = flags != 0 ? 2 : 1;
    fill({rows, values, estimates, statuses, parts}, [&](const OutputTable& out) {
      return run_function({required(name, "name"), flags != 0}, columns_of(arguments, count * parts), out);
    });
  });
}

int antideriv_prove(const char* text, const char* from, const char* to, const char* values,
                    const char* variable, int digits, int flags, antideriv_answer** answer) {
  return make_handle(answer, [&]() -> decltype(antideriv_answer::fields) {
    check_flags(flags, ANTIDERIV_PRINCIPAL_VALUE);
    const certified::Enclosure proved = certified::integrate(
        required(text, "text"), required(from, "from"), required(to, "to"),
        {.digits = digits, .principal_value = flags != 0, .names = names_of(variable, values)});
    return {{"value", proved.value},
            {"imag", proved.imag},
            {"radius", proved.radius},
            {"method", name(proved.method)}};
  });
}

int antideriv_reduce(const char* text, const char* values, const char* variable, const char* format,
                     antideriv_answer** answer) {
  return make_handle(answer, [&]() -> decltype(antideriv_answer::fields) {
    const bool has_format = format != nullptr && *format != 0;
    const certified::ClosedForm form = certified::reduce(
        required(text, "text"),
        {.format = format_named(has_format ? format : "text"), .names = names_of(variable, values)});
    return {{"formula", form.formula},
            {"class", name(form.terminal)},
            {"conditions", fmt::format("{}", fmt::join(condition_remarks(form), "\n"))}};
  });
}

const char* antideriv_field(const antideriv_answer* answer, const char* name) {
  if (answer == nullptr || name == nullptr) return nullptr;
  const auto field = answer->fields.find(name);
  return field == answer->fields.end() ? nullptr : field->second.c_str();
}

void antideriv_free_answer(antideriv_answer* answer) {
  delete answer;
}

}  // extern "C"
