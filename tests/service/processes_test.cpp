// The worker threads as guests of a process: its affinity, and its forks.
#include <sched.h>
#include <sys/wait.h>
#include <unistd.h>

#include <filesystem>
#include <thread>

#include <quarterwave/classic.hpp>

#include "tests/api/helpers.hpp"

namespace qw::test {
namespace {

/// Whether body() gives true in the child of a fork, and does not hang.
template <class Body>
bool holds_in_child(const Body& body) {
  const pid_t child = fork();
  if (child == 0) {
    alarm(60);
    _exit(body() ? 0 : 1);
  }
  int status = -1;
  return child > 0 && waitpid(child, &status, 0) == child && status == 0;
}

/// How many processors each thread of this process may use.
std::vector<int> processors_of_threads() {
  std::vector<int> counts;
  for (const auto& task : std::filesystem::directory_iterator("/proc/self/task")) {
    cpu_set_t set;
    if (sched_getaffinity(std::stoi(task.path().filename()), sizeof set, &set) == 0)
      counts.push_back(CPU_COUNT(&set));
  }
  return counts;
}

void pin_this_thread() {
  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET(sched_getcpu(), &one);
  sched_setaffinity(0, sizeof one, &one);
}

TEST(Processes, HelpersFollowTheCallersAffinity) {
  if (processors_of_threads()[0] == 1) GTEST_SKIP() << "this process has only one processor";
  const Problem problem{{512, 512}, {{0}, {1}}};
  std::vector<Complex> data(std::size_t{512} * 512);
  const Plan<Complex> automatic(problem, on_cpu);
  const Plan<Complex> two(problem, {.backend = Backend::cpu, .threads = 2});
  EXPECT_TRUE(holds_in_child([&] {
    pin_this_thread();
    automatic.forward(data, data);
    return processors_of_threads() == std::vector{1};
  }));
  EXPECT_TRUE(holds_in_child([&] {
    two.forward(data, data);
    pin_this_thread();
    while (processors_of_threads() != std::vector{1, 1}) two.forward(data, data);  // a helper may miss a run
    return true;
  }));
}

TEST(Processes, AForkWhileAnotherThreadIsInAClassicRoutine) {
#ifdef __SANITIZE_ADDRESS__
  GTEST_SKIP() << "AddressSanitizer's allocator may be locked in the child";
#endif
  const auto transform = [] {
    std::array<Complex, 8> data{1};
    classic::four1(data, 8, 1);
    return data[7] == Complex(1);
  };
  transform();
  const std::jthread busy([&](const std::stop_token& stop) {
    while (!stop.stop_requested()) transform();
  });
  for (int i = 0; i < 200; ++i) ASSERT_TRUE(holds_in_child(transform));
}

}  // namespace
}  // namespace qw::test
