// The CPU back end, as host/dispatch sees it.
#pragma once

#include <memory>
#include <string>

#include "host/cpu/direct_call.hpp"
#include "host/plan/limits.hpp"
#include "host/plan/schedule.hpp"

namespace qw::detail::cpu {

/// What the planner should assume of this machine.
Limits limits();

/// The instruction set that a program made now would use, as Highway names it.
std::string target_name();

/// A schedule with its tables. It is immutable, and any number of threads may run it at once.
class Program {
 public:
  /// `threads` is the most that a run may use; 0 chooses.
  Program(Schedule schedule, int threads);
  Program(Program&&) noexcept;
  Program& operator=(Program&&) noexcept;
  ~Program();

  [[nodiscard]] const Schedule& schedule() const;

  /// Returns with the result. It can throw std::bad_alloc, but only before anything is written.
  void run(const Arrays& arrays) const;

  /// The quickest way to run it, with no shift. There is none if it needs a workspace, the second part of a
  /// split array, or any other array.
  [[nodiscard]] DirectCall direct_call() const;

 private:
  struct State;
  std::unique_ptr<const State> state_;
};

}  // namespace qw::detail::cpu
