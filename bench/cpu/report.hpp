// Timings as Markdown tables and as JSON. Times are in microseconds.
#pragma once

#include <string>
#include <vector>

#include "bench/cpu/timing.hpp"

namespace qw::bench {

/// Names each library and its instruction set, and starts the table of ratios.
void print_ratios_heading(const std::vector<int>& threads);
void print_ratios(const Timing& timing);
/// The geometric mean and the least of each kind of ratio.
void print_means(const std::vector<Timing>& timings);

void print_costs_heading();
/// The time for each n log2 n, the time to plan, and the extra memory.
void print_costs(const Timing& timing);

void write_json(const std::string& path, const std::vector<Timing>& timings);

}  // namespace qw::bench
