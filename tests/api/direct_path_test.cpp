// A call that goes straight to the CPU's kernel has the refusals and the results of one that is checked in
// full.
#include <thread>

#include <quarterwave/classic.hpp>

#include "tests/api/helpers.hpp"

namespace qw::test {
namespace {

/// A container at any address.
template <class T>
struct View {
  T* first;
  std::size_t count;

  [[nodiscard]] T* data() const { return first; }
  [[nodiscard]] std::size_t size() const { return count; }
};

/// The message and all the memory after `call(memory, stream)`. A plan of Backend::cpu must look at any
/// stream but the legacy one, and so cannot take the direct path on it.
template <class Call>
std::pair<std::string, std::vector<float>> outcome_on(bool direct, const Call& call) {
  std::vector<float> memory = noise<float>(256);
  std::string message =
      QW_MESSAGE_OF(InvalidArgument, call(reinterpret_cast<char*>(&memory[112]), Stream(nullptr, !direct)));
  return {std::move(message), std::move(memory)};
}

template <class Signal, class Spectrum>
void compare_paths(const Problem& problem, bool may_overwrite_input = false) {
  const Plan<Signal, Spectrum> plan(problem,
                                    {.backend = Backend::cpu, .may_overwrite_input = may_overwrite_input});
  int accepted = 0;
  int refused = 0;
  const auto compare = [&](const auto& call) {
    const auto outcome = outcome_on(true, call);
    EXPECT_EQ(outcome, outcome_on(false, call));
    ++(outcome.second == noise<float>(256) ? refused : accepted);
  };
  for (int distance = -200; distance <= 200;
       distance += distance % 4 == 0 && std::abs(distance) > 8 ? 4 : 1) {
    SCOPED_TRACE(distance);
    compare([&](char* at, Stream stream) {
      plan.forward(reinterpret_cast<Signal*>(at), reinterpret_cast<Spectrum*>(at + distance), stream);
    });
    compare([&](char* at, Stream stream) {
      plan.inverse(reinterpret_cast<Spectrum*>(at + distance), reinterpret_cast<Signal*>(at), stream);
    });
  }
  for (std::size_t count = 0; count <= 24; ++count) {
    SCOPED_TRACE(count);
    compare([&](char* at, Stream stream) {
      plan.forward(View<Signal>{reinterpret_cast<Signal*>(at - 200), count},
                   reinterpret_cast<Spectrum*>(at + 200), stream);
    });
    compare([&](char* at, Stream stream) {
      plan.forward(reinterpret_cast<Signal*>(at - 200),
                   View<Spectrum>{reinterpret_cast<Spectrum*>(at + 200), count}, stream);
    });
  }
  compare([&](char* at, Stream stream) { plan.forward(nullptr, reinterpret_cast<Spectrum*>(at), stream); });
  compare([&](char* at, Stream stream) { plan.forward(reinterpret_cast<Signal*>(at), nullptr, stream); });
  compare([&](char* /*at*/, Stream stream) { plan.forward(nullptr, nullptr, stream); });
  EXPECT_GT(accepted, 20);
  EXPECT_GT(refused, 20);
}

TEST(DirectPath, AgreesWithTheFullChecksAtEveryDistanceAndSize) {
  compare_paths<Complex, Complex>({{8}, {{0}}});
  compare_paths<Complex, Complex>({{4}, {{0}}, Norm::ortho, {-2}, {3}});
  compare_paths<float, Complex>({{16}, {{0}}});
  compare_paths<float, Complex>({{3, 4}, {{0}, {1}}}, true);
  compare_paths<float, Complex>({{2, 4}, {{1}}, Norm::none, {2, 1}});  // sliding windows have no inverse
  compare_paths<float, float>({{6}, {{0, Kind::dct2}}, Norm::none, {2}, {2}});
}

TEST(DirectPath, AConstInputIsKept) {
  const Plan<float, Complex> plan({{8, 8}, {{0}, {1}}},
                                  {.backend = Backend::cpu, .may_overwrite_input = true});
  const std::vector<Complex> spectrum = noise(40);
  std::vector<float> signal(64);
  plan.inverse(spectrum, signal);
  EXPECT_EQ(spectrum, noise(40));
}

TEST(DirectPath, TheClassicRoutinesRefuseTheSameOnceTheyHaveAPlan) {
  auto data = noise(17);
  classic::four1(data, 16, 1);
  const auto kept = data;
  auto* misaligned = reinterpret_cast<Complex*>(reinterpret_cast<char*>(data.data()) + 2);
  QW_EXPECT_REFUSED("data holds 15 elements, but needs 16",
                    classic::four1(View<Complex>{data.data(), 15}, 16, 1));
  QW_EXPECT_REFUSED("data is a null pointer", classic::four1(static_cast<Complex*>(nullptr), 16, 1));
  QW_EXPECT_REFUSED("aligned to 4 bytes", classic::four1(misaligned, 16, 1));
  QW_EXPECT_REFUSED("got 0", classic::four1(data, 16, 0));
  QW_EXPECT_REFUSED("holds 17 elements, but needs 32", classic::four1(data, 16, 1, 2));
  QW_EXPECT_REFUSED("at least 1, got 0", classic::fourn(data, {16, 0}, 1));
  QW_EXPECT_REFUSED("lengths, got 0", classic::fourn(data, {}, 1));
  EXPECT_EQ(data, kept);
}

TEST(DirectPath, TheClassicRoutinesOutliveTheirCache) {
  const auto check = [](const std::vector<std::int64_t>& shape) {
    Problem problem{shape, {}};
    std::size_t size = 1;
    for (const std::int64_t n : shape) {
      problem.axes.push_back({static_cast<int>(problem.axes.size())});
      size *= static_cast<std::size_t>(n);
    }
    for (int repeat = 0; repeat < 2; ++repeat) {
      auto data = noise(size);
      classic::fourn(data, shape, -1);
      EXPECT_LT(difference(data, forward_on_cpu(problem, noise(size))), agreement);
    }
  };
  for (int round = 0; round < 2; ++round) {
    check({4});
    check({4, 2});
    check({4, 3});
    check({4, 3, 2});
    check({4, 3, 2, 2});
    // Another thread evicts those plans, or drops them.
    std::thread([&] {
      for (std::int64_t n = 5; n < 25; ++n) check({n});
      if (round == 1) classic::clear_cache();
    }).join();
  }
  check({4, 2});
  classic::clear_cache();
  check({4, 2});
}

}  // namespace
}  // namespace qw::test
