#pragma once

namespace qw::detail::cpu {

/// A transform from one array to another, or to itself, with nothing left to check or to decide. It lasts as
/// long as the program that gave it.
struct DirectCall {
  void (*function)(const void* state, const void* input, void* output) = nullptr;
  const void* state = nullptr;

  explicit operator bool() const { return function != nullptr; }

  /// It can throw std::bad_alloc, but only before anything is written.
  void operator()(const void* input, void* output) const { function(state, input, output); }
};

}  // namespace qw::detail::cpu
