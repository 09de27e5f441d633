// What each command does once its arguments are read. They return the exit status, or throw Error.
#pragma once

#include "cli/record.hpp"

namespace antideriv::cli {

struct Arguments {
  Record record;
  Settings settings;
  std::vector<std::string> assignments;
  bool check = false;
  bool json = false;
  std::string file;
  unsigned jobs = 1;
  std::string at;
  certified::Format format = certified::Format::text;
  bool steps = false;
};

int run_value(const Arguments& arguments);
int run_reduce(const Arguments& arguments);
int run_plot(const Arguments& arguments);
int run_batch(const Arguments& arguments);

}  // namespace antideriv::cli
