// FFTW itself, in a process that has it too. Its MPI library plans through FFTW's internals, which we do not
// replace, and the program then hands those plans to functions that we do.
#pragma once

namespace qw::detail::fftw {

/// The function of this name in the FFTW that we hide, or null. That is the one under FFTW's MPI library, or
/// else the one that the program would have called without us.
void* hidden_function(const char* name);

/// The same, with the type of our own.
template <class Function>
Function* hidden_function(Function* /*ours*/, const char* name) {
  return reinterpret_cast<Function*>(hidden_function(name));
}

/// For a plan that is not ours: the hidden function, or else that of any loaded library, which then stays
/// loaded. It throws if there is none.
void* function_of_other_planner(const char* name);

}  // namespace qw::detail::fftw
