// antideriv._native: plans, special functions and the certified calls, on arrays that the Python side has
// laid out.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <chrono>

#include "certified_remarks.hpp"
#include "exact/interrupt.hpp"
#include "plan/function_rows.hpp"
#include "plan/plan_antiderivative.hpp"

namespace {

namespace nb = nanobind;
using namespace antideriv;
using namespace antideriv::detail;

using Values = std::map<std::string, std::string>;
using Columns = std::vector<nb::ndarray<const double, nb::ndim<1>, nb::device::cpu>>;
template <class Item>
using Table = nb::ndarray<Item, nb::ndim<2>, nb::device::cpu>;

// Runs without the GIL, but lets Python's signal handlers run now and then.
template <class Work>
auto interruptibly(Work work) {
  using Clock = std::chrono::steady_clock;
  Clock::time_point due;
  const InterruptScope scope([&due] {
    const Clock::time_point now = Clock::now();
    if (now < due) return;
    const bool is_first = due == Clock::time_point();
    due = now + std::chrono::milliseconds(50);
    if (is_first) return;
    const nb::gil_scoped_acquire gil;
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
  });
  const nb::gil_scoped_release released;
  return work();
}

// A message may have been cut inside a character.
nb::object text_of(const std::string& message) {
  return nb::steal(PyUnicode_DecodeUTF8(message.data(), static_cast<Py_ssize_t>(message.size()), "replace"));
}

void translate_error(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const Error& error) {
    const nb::object raised = nb::module_::import_("antideriv._errors")
                                  .attr("error_of")(static_cast<int>(error.status()), text_of(error.what()));
    PyErr_SetObject(raised.type().ptr(), raised.ptr());
  }
}

// The three tables have a line for each item, and the same strides.
struct Output {
  Table<double> values;
  std::optional<Table<double>> estimates;
  std::optional<Table<int>> statuses;
  unsigned threads;
  bool stops_at_failure;

  template <class Run>
  nb::object fill(const Columns& columns, std::size_t column_count, std::size_t width, Run run) const {
    const std::size_t rows = values.shape(1);
    std::vector<InputColumn> inputs;
    for (const auto& column : columns) {
      if (column.shape(0) == 1 || column.shape(0) == rows)
        inputs.push_back({column.data(), column.shape(0) == 1 ? 0 : column.stride(0)});
    }
    if (inputs.size() != column_count || values.shape(0) != width)
      throw nb::value_error("the arrays do not fit");
    const OutputTable out{rows,
                          values.data(),
                          estimates ? estimates->data() : nullptr,
                          statuses ? statuses->data() : nullptr,
                          static_cast<std::size_t>(values.stride(1)),
                          static_cast<std::size_t>(values.stride(0)),
                          threads,
                          stops_at_failure};
    const FirstFailure failure = interruptibly([&] { return run(inputs, out); });
    if (!failure) return nb::none();
    return nb::make_tuple(failure->row, failure->item, static_cast<int>(failure->status),
                          text_of(failure->message));
  }
};

// One row of Python's own numbers, which needs no array.
class PlainRow {
 public:
  void add(nb::handle number) {
    const bool is_plain = PyFloat_Check(number.ptr()) != 0 || PyLong_CheckExact(number.ptr()) != 0;
    is_plain_ = is_plain_ && is_plain && count_ < numbers_.size() && nb::try_cast(number, numbers_[count_++]);
  }
  void skip() { add(nb::int_(0)); }

  // Nothing if the row is not plain, or fails.
  template <class Run>
  std::optional<double> value(Run run) {
    if (!is_plain_) return std::nullopt;
    std::array<InputColumn, capacity> inputs;
    for (std::size_t j = 0; j < count_; ++j) inputs[j] = {&numbers_[j], 0};
    double answer = 0;
    if (interruptibly([&] { return run(std::span(inputs).first(count_), OutputTable{1, &answer}); }))
      return std::nullopt;
    return answer;
  }

 private:
  static constexpr std::size_t capacity = 24;

  std::array<double, capacity> numbers_{};
  std::size_t count_ = 0;
  bool is_plain_ = true;
};

std::optional<double> plain_integral(const Plan& plan, nb::handle from, nb::handle to,
                                     const nb::dict& parameters) {
  if (!plan.unused().empty() || parameters.size() != plan.text().parameters.size()) return std::nullopt;
  PlainRow row;
  for (const auto& item : parameters) row.add(item.second);
  plan.text().limits[0].empty() ? row.add(from) : row.skip();
  plan.text().limits[1].empty() ? row.add(to) : row.skip();
  return row.value([&](auto inputs, const OutputTable& out) { return plan.run({}, inputs, out); });
}

std::array<std::string, 4> fields_of(const certified::Enclosure& proved) {
  return {proved.value, proved.imag, proved.radius, name(proved.method)};
}

void bind_plans(nb::module_& module) {
  nb::class_<Output>(module, "Output")
      .def(nb::init<Table<double>, std::optional<Table<double>>, std::optional<Table<int>>, unsigned, bool>(),
           nb::arg("values").noconvert(), nb::arg("estimates").none(), nb::arg("statuses").none(),
           nb::arg("threads"), nb::arg("stops_at_failure"));
  nb::enum_<Job::Kind>(module, "Kind")
      .value("value", Job::Kind::value)
      .value("complex_value", Job::Kind::complex_value)
      .value("gradient", Job::Kind::gradient)
      .value("inverse", Job::Kind::inverse);

  nb::class_<Plan>(module, "Plan")
      .def("__init__",
           [](Plan* self, const std::string& integrand, const std::vector<std::string>& parameters,
              const std::string& variable, const Values& fixed, const std::array<std::string, 2>& limits,
              const std::vector<std::string>& factors) {
             interruptibly([&] {
               new (self) Plan({integrand, parameters, {variable, fixed}, limits, factors});
             });
           })
      .def_prop_ro("unused", &Plan::unused)
      .def_prop_ro("variable", [](const Plan& plan) { return plan.text().names.variable; })
      .def("plain_integral", plain_integral, nb::arg("lower").none(), nb::arg("upper").none(),
           nb::arg("parameters"))
      .def("run",
           [](const Plan& plan, Job::Kind kind, bool principal_value,
              const std::vector<std::size_t>& derivatives, const Columns& columns, const Output& output) {
             const Job job{kind, principal_value, derivatives};
             return output.fill(
                 columns, plan.input_count(job), plan.width(job),
                 [&](const auto& inputs, const OutputTable& out) { return plan.run(job, inputs, out); });
           });

  nb::class_<PlanAntiderivative>(module, "Antiderivative")
      .def("__init__",
           [](PlanAntiderivative* self, const Plan& plan, const std::vector<double>& inputs) {
             if (inputs.size() != plan.input_count({})) throw nb::value_error("the numbers do not fit");
             interruptibly([&] { new (self) PlanAntiderivative(plan, inputs); });
           })
      .def_prop_ro("limits", &PlanAntiderivative::limits)
      .def("run", [](const PlanAntiderivative& prepared, bool is_inverse, const Columns& columns,
                     const Output& output) {
        return output.fill(columns, 1, 1, [&](const auto& inputs, const OutputTable& out) {
          return prepared.run(is_inverse, inputs[0], out);
        });
      });
}

void bind_functions(nb::module_& module) {
  module.def("plain_function", [](const std::string& function, const nb::tuple& arguments) {
    PlainRow row;
    for (const nb::handle argument : arguments) row.add(argument);
    return row.value(
        [&](auto inputs, const OutputTable& out) { return run_function({function}, inputs, out); });
  });
  module.def(
      "run_function",
      [](const std::string& function, bool is_complex, std::optional<std::size_t> derivative,
         const Columns& columns, const Output& output) {
        return output.fill(columns, columns.size(), is_complex ? 2 : 1,
                           [&](const auto& inputs, const OutputTable& out) {
                             return run_function({function, is_complex, derivative}, inputs, out);
                           });
      },
      nb::arg("name"), nb::arg("is_complex"), nb::arg("derivative").none(), nb::arg("columns"),
      nb::arg("output"));
}

void bind_certified(nb::module_& module) {
  module.def("prove_integral", [](const std::string& integrand, const std::array<std::string, 2>& limits,
                                  const std::string& variable, const Values& values, int digits,
                                  bool principal_value, const std::string& diff) {
    const certified::Options options{digits, principal_value, Route::automatic, {variable, values}, {}, diff};
    return fields_of(
        interruptibly([&] { return certified::integrate(integrand, limits[0], limits[1], options); }));
  });
  module.def("prove_function", [](const std::string& function, const std::vector<std::string>& arguments,
                                  const Values& values, int digits, const std::string& diff) {
    const certified::Options options{.digits = digits, .names = {{}, values}, .diff = diff};
    return fields_of(interruptibly([&] { return certified::function(function, arguments, options); }));
  });

  using certified::ClosedForm;
  nb::class_<ClosedForm>(module, "ClosedForm")
      .def_ro("formula", &ClosedForm::formula)
      .def_ro("lower", &ClosedForm::from)
      .def_ro("upper", &ClosedForm::to)
      .def_ro("positive", &ClosedForm::positive)
      .def_ro("either_sign", &ClosedForm::either_sign)
      .def_ro("nonzero", &ClosedForm::nonzero)
      .def_ro("lower_parameters", &ClosedForm::lower_parameters)
      .def_ro("spans_interval", &ClosedForm::spans_interval)
      .def_prop_ro("kind", [](const ClosedForm& form) { return name(form.terminal); })
      .def_prop_ro("remarks", condition_remarks);
  module.def("reduce", [](const std::string& integrand, const std::string& variable, const Values& values,
                          const std::string& format, const std::string& at, const std::string& lower,
                          const std::string& upper) {
    return interruptibly([&] {
      return certified::reduce(integrand,
                               {format_named(format), at, false, {variable, values}, lower, upper});
    });
  });
}

}  // namespace

NB_MODULE(_native, module) {
  nb::register_exception_translator(translate_error);
  // Plans stay in a cache until the interpreter ends.
  nb::set_leak_warnings(false);
  module.attr("version") = ANTIDERIV_VERSION;
  bind_plans(module);
  bind_functions(module);
  bind_certified(module);
}
