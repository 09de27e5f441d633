// accuracy_survey TYPE SEED COUNT prints each error in eps of the scale, and the faults on standard error.
#include <boost/multiprecision/mpfr.hpp>
#include <iostream>

#include "support/family_survey.hpp"

int main(int count, char** words) {
  if (count != 4) {
    std::cerr << "usage: accuracy_survey float|double|long-double|mpfr|families SEED COUNT\n";
    return 2;
  }
  const std::string type = words[1];
  int faults = 0;
  const auto print = [&](const char* kind, const survey::Finding& finding) {
    if (finding.has_value)
      std::cout << type << '\t' << kind << '\t' << finding.error << '\t' << finding.is_covered << '\n';
    if (finding.is_faulty || !finding.is_covered) {
      std::cerr << (finding.is_faulty ? "fault, " : "not covered, ") << kind << ", " << finding.error
                << " eps: " << finding.report << '\n';
    }
    faults += finding.is_faulty ? 1 : 0;
  };
  const auto run = [&]<class T>(std::type_identity<T>) {
    survey::run<T>(std::stoul(words[2]), std::stoi(words[3]), print);
  };
  if (type == "families") survey::run_families(std::stoul(words[2]), std::stoi(words[3]), print);
  boost::multiprecision::mpfr_float::default_precision(40);
  if (type == "float") run(std::type_identity<float>());
  if (type == "double") run(std::type_identity<double>());
  if (type == "long-double") run(std::type_identity<long double>());
  if (type == "mpfr") run(std::type_identity<boost::multiprecision::mpfr_float>());
  return faults == 0 ? 0 : 1;
}
