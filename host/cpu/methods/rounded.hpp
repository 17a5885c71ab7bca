// A table of doubles in a task's precision.
#pragma once

#include <memory>
#include <type_traits>
#include <vector>

namespace qw::detail::cpu {

/// A table can be as large as the data, so all the tasks that use it share one copy.
template <class T>
std::shared_ptr<const std::vector<T>> rounded(const std::shared_ptr<const std::vector<double>>& table) {
  if constexpr (std::is_same_v<T, double>) {
    return table;
  } else {
    // A program's tasks are made one after another by one thread, so the latest table is the one to remember.
    thread_local std::weak_ptr<const std::vector<double>> original;
    thread_local std::weak_ptr<const std::vector<T>> latest;
    std::shared_ptr<const std::vector<T>> copy = original.lock() == table ? latest.lock() : nullptr;
    if (!copy) copy = std::make_shared<const std::vector<T>>(table->begin(), table->end());
    original = table;
    latest = copy;
    return copy;
  }
}

}  // namespace qw::detail::cpu
