// The product of a short line with the matrix of its transform, as a sum of the matrix's columns.

/// The offsets name the elements two at a time: `source` that for the first sum, and `destination` that for
/// the second.
template <int width, int vectors, MatrixForm form>
HWY_FLATTEN void run_matrix(const RealStep& step, const Real* source, Real* destination, std::int64_t items,
                            const Real* /*ahead*/) {
  using Reals = Numbers<width>;
  constexpr int reals = 2 * width;
  for_each_item(step, source, destination, items, [&](const Real* from, Real* to) {
    Reals first[vectors];
    Reals second[vectors];
    unrolled<vectors>([&](auto v) { first[v] = second[v] = {hn::Zero(Tag<width>{})}; });
    const Real* columns = step.table;
    const Offsets* const end = step.end;
    for (const Offsets* at = step.begin; at != end; ++at, columns += 2 * vectors * reals) {
      const auto a = hn::Set(Tag<width>{}, from[at->source]);
      const auto b = hn::Set(Tag<width>{}, from[at->destination]);
      const Interleaved<width> first_factor{form == MatrixForm::mirrored_inputs ? a + b : a};
      const Interleaved<width> second_factor{form == MatrixForm::mirrored_inputs ? a - b : b};
      unrolled<vectors>([&](auto v) {
        first[v] = first[v] + load_numbers<width>(columns + 2 * v * reals) * first_factor;
        second[v] = second[v] + load_numbers<width>(columns + (2 * v + 1) * reals) * second_factor;
      });
    }
    const std::int64_t last = step.results.last_run;
    const auto start = [&](int v, int run) { return v + 1 < vectors ? v * run : last; };
    if constexpr (form == MatrixForm::mirrored_outputs) {
      Real* const mirrors = to + step.results.mirror_sum - (reals - 1);
      const bool lone_first = step.results.lone_first;
      unrolled<vectors>([&](auto v) {
        const Reals difference = first[v] - second[v];
        if (v > 0 || !lone_first) return store_numbers(reverse_reals(difference), mirrors - start(v, reals));
        // The lowest real is not a result, and a later store replaces it.
        store_numbers(shuffled(difference, difference, [](int i) { return (2 * width - i) % (2 * width); }),
                      mirrors - 1);
      });
    }
    unrolled<vectors>([&](auto v) {
      if constexpr (form == MatrixForm::mirrored_inputs) {
        if (v + 1 == vectors && last % 2 != 0) std::swap(first[v], second[v]);
        Real* run = to + start(v, 2 * reals);
        store_numbers(shuffled(first[v], second[v], [](int i) { return i / 2 + i % 2 * 2 * width; }), run);
        store_numbers(shuffled(first[v], second[v], [](int i) { return width + i / 2 + i % 2 * 2 * width; }),
                      run + reals);
      } else {
        store_numbers(first[v] + second[v], to + start(v, reals));
      }
    });
  });
}

/// With no table of inputs and no loop over them, this is quicker where it fits, and small columns stay in
/// registers.
template <int width, int vectors>
HWY_FLATTEN void run_square_matrix(const RealStep& step, const Real* source, Real* destination,
                                   std::int64_t items, const Real* /*ahead*/) {
  constexpr int reals = 2 * width;
  constexpr int length = vectors * reals;
  const auto column = [table = step.table](int j, int v) {
    return load_numbers<width>(table + j * length + v * reals);
  };
  constexpr bool held = length * vectors < vector_registers;
  Numbers<width> columns[held ? length : 1][vectors];
  if constexpr (held)
    unrolled<length * vectors>(
        [&](auto i) { columns[i / vectors][i % vectors] = column(i / vectors, i % vectors); });
  const RealStep own = step;  // which no store can change
  for_each_item(own, source, destination, items, [&](const Real* from, Real* to) {
    Numbers<width> sums[2][vectors];  // shorter sums round less, and wait less for each other
    unrolled<length * vectors>([&](auto i) {
      constexpr int j = decltype(i)::value / vectors;
      constexpr int v = decltype(i)::value % vectors;
      const Numbers<width> term =
          (held ? columns[held ? j : 0][v] : column(j, v)) * Interleaved<width>::all(from[j]);
      sums[j % 2][v] = j < 2 ? term : sums[j % 2][v] + term;
    });
    unrolled<vectors>([&](auto v) { store_numbers(sums[0][v] + sums[1][v], to + v * reals); });
  });
}

template <int width, int vectors>
constexpr RealStep::Kernel square_matrix_step() {
  if constexpr (2 * width * vectors <= 16) return run_square_matrix<width, vectors>;
  return nullptr;
}

template <int width, MatrixForm form, int... less>
constexpr std::array<RealStep::Kernel, most_matrix_vectors> matrix_steps(
    std::integer_sequence<int, less...> /*vectors*/) {
  // Narrow vectors are for lines that do not fill wider ones.
  constexpr auto kernel = []<int vectors>() -> RealStep::Kernel {
    if constexpr (width == widest || vectors <= 2) return run_matrix<width, vectors, form>;
    return nullptr;
  };
  return { kernel.template operator()<less + 1>()... };
}
