// The process's worker threads, and each thread's scratch memory.
#pragma once

#include <cstddef>

namespace qw::detail::cpu {

/// The processors that this thread may run on.
int available_processors();

/// This thread's scratch, grown to at least `bytes` and aligned for any vector. Null if memory has run out.
void* thread_scratch(std::size_t bytes) noexcept;

/// Calls work(context) on this thread and on up to `helpers` others, and returns when all the calls have.
/// Others may come late or never, as when they are busy for another caller, so each call must take work until
/// none is left.
void run_together(int helpers, void (*work)(void*) noexcept, void* context) noexcept;

}  // namespace qw::detail::cpu
