// FFTW's legacy Fortran calls in one precision: dfftw_ or sfftw_. Each is a subroutine that takes its
// arguments by reference, returns its result in the first, and lists axes in the reverse of C's order.

/// Defines the name with one trailing underscore, and with the two that g77 and -fsecond-underscore add.
#define QW_SUBROUTINE(name, ...)                                                      \
  [[gnu::alias(QW_FORTRAN_PREFIX #name "_")]] void QW_FORTRAN(name##__)(__VA_ARGS__); \
  void QW_FORTRAN(name##_)(__VA_ARGS__)

using In = const int*;

namespace {

/// Putting the arguments in order takes memory, and so can fail as the planner can.
template <class Planner>
void store_plan(Handle* plan, const Planner& planner) {
  *plan = nullptr;
  attempt([&] { *plan = planner(); });
}

}  // namespace

// NOLINTBEGIN(misc-definitions-in-headers,readability-identifier-naming): one file includes it
#pragma GCC visibility push(default)
extern "C" {

QW_SUBROUTINE(plan_dft, Handle* plan, In rank, In n, Number* in, Number* out, In sign, In flags) {
  store_plan(plan,
             [&] { return QW_FFTW(plan_dft)(*rank, reversed(rank, n).data(), in, out, *sign, *flags); });
}

QW_SUBROUTINE(plan_dft_1d, Handle* plan, In n, Number* in, Number* out, In sign, In flags) {
  *plan = QW_FFTW(plan_dft_1d)(*n, in, out, *sign, *flags);
}

QW_SUBROUTINE(plan_dft_2d, Handle* plan, In nx, In ny, Number* in, Number* out, In sign, In flags) {
  *plan = QW_FFTW(plan_dft_2d)(*ny, *nx, in, out, *sign, *flags);
}

QW_SUBROUTINE(plan_dft_3d, Handle* plan, In nx, In ny, In nz, Number* in, Number* out, In sign, In flags) {
  *plan = QW_FFTW(plan_dft_3d)(*nz, *ny, *nx, in, out, *sign, *flags);
}

QW_SUBROUTINE(plan_many_dft, Handle* plan, In rank, In n, In howmany, Number* in, In inembed, In istride,
              In idist, Number* out, In onembed, In ostride, In odist, In sign, In flags) {
  store_plan(plan, [&] {
    return QW_FFTW(plan_many_dft)(*rank, reversed(rank, n).data(), *howmany, in,
                                  reversed(rank, inembed).data(), *istride, *idist, out,
                                  reversed(rank, onembed).data(), *ostride, *odist, *sign, *flags);
  });
}

QW_SUBROUTINE(plan_dft_r2c, Handle* plan, In rank, In n, Real* in, Number* out, In flags) {
  store_plan(plan, [&] { return QW_FFTW(plan_dft_r2c)(*rank, reversed(rank, n).data(), in, out, *flags); });
}

QW_SUBROUTINE(plan_dft_r2c_1d, Handle* plan, In n, Real* in, Number* out, In flags) {
  *plan = QW_FFTW(plan_dft_r2c_1d)(*n, in, out, *flags);
}

QW_SUBROUTINE(plan_dft_r2c_2d, Handle* plan, In nx, In ny, Real* in, Number* out, In flags) {
  *plan = QW_FFTW(plan_dft_r2c_2d)(*ny, *nx, in, out, *flags);
}

QW_SUBROUTINE(plan_dft_r2c_3d, Handle* plan, In nx, In ny, In nz, Real* in, Number* out, In flags) {
  *plan = QW_FFTW(plan_dft_r2c_3d)(*nz, *ny, *nx, in, out, *flags);
}

QW_SUBROUTINE(plan_many_dft_r2c, Handle* plan, In rank, In n, In howmany, Real* in, In inembed, In istride,
              In idist, Number* out, In onembed, In ostride, In odist, In flags) {
  store_plan(plan, [&] {
    return QW_FFTW(plan_many_dft_r2c)(*rank, reversed(rank, n).data(), *howmany, in,
                                      reversed(rank, inembed).data(), *istride, *idist, out,
                                      reversed(rank, onembed).data(), *ostride, *odist, *flags);
  });
}

QW_SUBROUTINE(plan_dft_c2r, Handle* plan, In rank, In n, Number* in, Real* out, In flags) {
  store_plan(plan, [&] { return QW_FFTW(plan_dft_c2r)(*rank, reversed(rank, n).data(), in, out, *flags); });
}

QW_SUBROUTINE(plan_dft_c2r_1d, Handle* plan, In n, Number* in, Real* out, In flags) {
  *plan = QW_FFTW(plan_dft_c2r_1d)(*n, in, out, *flags);
}

QW_SUBROUTINE(plan_dft_c2r_2d, Handle* plan, In nx, In ny, Number* in, Real* out, In flags) {
  *plan = QW_FFTW(plan_dft_c2r_2d)(*ny, *nx, in, out, *flags);
}

QW_SUBROUTINE(plan_dft_c2r_3d, Handle* plan, In nx, In ny, In nz, Number* in, Real* out, In flags) {
  *plan = QW_FFTW(plan_dft_c2r_3d)(*nz, *ny, *nx, in, out, *flags);
}

QW_SUBROUTINE(plan_many_dft_c2r, Handle* plan, In rank, In n, In howmany, Number* in, In inembed, In istride,
              In idist, Real* out, In onembed, In ostride, In odist, In flags) {
  store_plan(plan, [&] {
    return QW_FFTW(plan_many_dft_c2r)(*rank, reversed(rank, n).data(), *howmany, in,
                                      reversed(rank, inembed).data(), *istride, *idist, out,
                                      reversed(rank, onembed).data(), *ostride, *odist, *flags);
  });
}

QW_SUBROUTINE(plan_r2r, Handle* plan, In rank, In n, Real* in, Real* out, In kinds, In flags) {
  store_plan(plan, [&] {
    return QW_FFTW(plan_r2r)(*rank, reversed(rank, n).data(), in, out, reversed_kinds(rank, kinds).data(),
                             *flags);
  });
}

QW_SUBROUTINE(plan_r2r_1d, Handle* plan, In n, Real* in, Real* out, In kind, In flags) {
  const int rank = 1;
  QW_FORTRAN(plan_r2r_)(plan, &rank, n, in, out, kind, flags);
}

QW_SUBROUTINE(plan_r2r_2d, Handle* plan, In nx, In ny, Real* in, Real* out, In kind_x, In kind_y, In flags) {
  const int rank = 2;
  QW_FORTRAN(plan_r2r_)(plan, &rank, std::array{*nx, *ny}.data(), in, out,
                        std::array{*kind_x, *kind_y}.data(), flags);
}

QW_SUBROUTINE(plan_r2r_3d, Handle* plan, In nx, In ny, In nz, Real* in, Real* out, In kind_x, In kind_y,
              In kind_z, In flags) {
  const int rank = 3;
  QW_FORTRAN(plan_r2r_)(plan, &rank, std::array{*nx, *ny, *nz}.data(), in, out,
                        std::array{*kind_x, *kind_y, *kind_z}.data(), flags);
}

QW_SUBROUTINE(plan_many_r2r, Handle* plan, In rank, In n, In howmany, Real* in, In inembed, In istride,
              In idist, Real* out, In onembed, In ostride, In odist, In kinds, In flags) {
  store_plan(plan, [&] {
    return QW_FFTW(plan_many_r2r)(
        *rank, reversed(rank, n).data(), *howmany, in, reversed(rank, inembed).data(), *istride, *idist, out,
        reversed(rank, onembed).data(), *ostride, *odist, reversed_kinds(rank, kinds).data(), *flags);
  });
}

QW_SUBROUTINE(plan_guru_dft, Handle* plan, In rank, In n, In is, In os, In batch_rank, In batch_n,
              In batch_is, In batch_os, Number* in, Number* out, In sign, In flags) {
  store_plan(plan, [&] {
    return QW_FFTW(plan_guru_dft)(*rank, zipped(rank, n, is, os).data(), *batch_rank,
                                  zipped(batch_rank, batch_n, batch_is, batch_os).data(), in, out, *sign,
                                  *flags);
  });
}

QW_SUBROUTINE(plan_guru_dft_r2c, Handle* plan, In rank, In n, In is, In os, In batch_rank, In batch_n,
              In batch_is, In batch_os, Real* in, Number* out, In flags) {
  store_plan(plan, [&] {
    return QW_FFTW(plan_guru_dft_r2c)(*rank, zipped(rank, n, is, os).data(), *batch_rank,
                                      zipped(batch_rank, batch_n, batch_is, batch_os).data(), in, out,
                                      *flags);
  });
}

QW_SUBROUTINE(plan_guru_dft_c2r, Handle* plan, In rank, In n, In is, In os, In batch_rank, In batch_n,
              In batch_is, In batch_os, Number* in, Real* out, In flags) {
  store_plan(plan, [&] {
    return QW_FFTW(plan_guru_dft_c2r)(*rank, zipped(rank, n, is, os).data(), *batch_rank,
                                      zipped(batch_rank, batch_n, batch_is, batch_os).data(), in, out,
                                      *flags);
  });
}

// As in FFTW, the kinds are reversed here too, although the dimensions are not.
QW_SUBROUTINE(plan_guru_r2r, Handle* plan, In rank, In n, In is, In os, In batch_rank, In batch_n,
              In batch_is, In batch_os, Real* in, Real* out, In kinds, In flags) {
  store_plan(plan, [&] {
    return QW_FFTW(plan_guru_r2r)(*rank, zipped(rank, n, is, os).data(), *batch_rank,
                                  zipped(batch_rank, batch_n, batch_is, batch_os).data(), in, out,
                                  reversed_kinds(rank, kinds).data(), *flags);
  });
}

QW_SUBROUTINE(plan_guru_split_dft, Handle* plan, In rank, In n, In is, In os, In batch_rank, In batch_n,
              In batch_is, In batch_os, Real* ri, Real* ii, Real* ro, Real* io, In flags) {
  store_plan(plan, [&] {
    return QW_FFTW(plan_guru_split_dft)(*rank, zipped(rank, n, is, os).data(), *batch_rank,
                                        zipped(batch_rank, batch_n, batch_is, batch_os).data(), ri, ii, ro,
                                        io, *flags);
  });
}

QW_SUBROUTINE(plan_guru_split_dft_r2c, Handle* plan, In rank, In n, In is, In os, In batch_rank, In batch_n,
              In batch_is, In batch_os, Real* in, Real* ro, Real* io, In flags) {
  store_plan(plan, [&] {
    return QW_FFTW(plan_guru_split_dft_r2c)(*rank, zipped(rank, n, is, os).data(), *batch_rank,
                                            zipped(batch_rank, batch_n, batch_is, batch_os).data(), in, ro,
                                            io, *flags);
  });
}

QW_SUBROUTINE(plan_guru_split_dft_c2r, Handle* plan, In rank, In n, In is, In os, In batch_rank, In batch_n,
              In batch_is, In batch_os, Real* ri, Real* ii, Real* out, In flags) {
  store_plan(plan, [&] {
    return QW_FFTW(plan_guru_split_dft_c2r)(*rank, zipped(rank, n, is, os).data(), *batch_rank,
                                            zipped(batch_rank, batch_n, batch_is, batch_os).data(), ri, ii,
                                            out, *flags);
  });
}

QW_SUBROUTINE(execute, const Handle* plan) { QW_FFTW(execute)(*plan); }
QW_SUBROUTINE(execute_dft, const Handle* plan, Number* in, Number* out) {
  QW_FFTW(execute_dft)(*plan, in, out);
}
QW_SUBROUTINE(execute_dft_r2c, const Handle* plan, Real* in, Number* out) {
  QW_FFTW(execute_dft_r2c)(*plan, in, out);
}
QW_SUBROUTINE(execute_dft_c2r, const Handle* plan, Number* in, Real* out) {
  QW_FFTW(execute_dft_c2r)(*plan, in, out);
}
QW_SUBROUTINE(execute_r2r, const Handle* plan, Real* in, Real* out) { QW_FFTW(execute_r2r)(*plan, in, out); }
QW_SUBROUTINE(execute_split_dft, const Handle* plan, Real* ri, Real* ii, Real* ro, Real* io) {
  QW_FFTW(execute_split_dft)(*plan, ri, ii, ro, io);
}
QW_SUBROUTINE(execute_split_dft_r2c, const Handle* plan, Real* in, Real* ro, Real* io) {
  QW_FFTW(execute_split_dft_r2c)(*plan, in, ro, io);
}
QW_SUBROUTINE(execute_split_dft_c2r, const Handle* plan, Real* ri, Real* ii, Real* out) {
  QW_FFTW(execute_split_dft_c2r)(*plan, ri, ii, out);
}

QW_SUBROUTINE(copy_plan, Handle* copy, const Handle* plan) { *copy = QW_FFTW(copy_plan)(*plan); }
QW_SUBROUTINE(destroy_plan, const Handle* plan) { QW_FFTW(destroy_plan)(*plan); }
QW_SUBROUTINE(print_plan, const Handle* plan) {
  QW_FFTW(print_plan)(*plan);
  std::fflush(stdout);  // Fortran's own output has another buffer
}
QW_SUBROUTINE(flops, const Handle* plan, double* additions, double* multiplications, double* fused) {
  QW_FFTW(flops)(*plan, additions, multiplications, fused);
}
QW_SUBROUTINE(estimate_cost, double* cost, const Handle* plan) { *cost = QW_FFTW(estimate_cost)(*plan); }
QW_SUBROUTINE(cost, double* cost, const Handle* plan) { *cost = QW_FFTW(cost)(*plan); }
QW_SUBROUTINE(set_timelimit, const double* seconds) { QW_FFTW(set_timelimit)(*seconds); }
QW_SUBROUTINE(cleanup, ) { QW_FFTW(cleanup)(); }

QW_SUBROUTINE(init_threads, int* succeeded) { *succeeded = QW_FFTW(init_threads)(); }
QW_SUBROUTINE(plan_with_nthreads, In threads) { QW_FFTW(plan_with_nthreads)(*threads); }
QW_SUBROUTINE(planner_nthreads, int* threads) { *threads = QW_FFTW(planner_nthreads)(); }
QW_SUBROUTINE(cleanup_threads, ) { QW_FFTW(cleanup_threads)(); }

QW_SUBROUTINE(forget_wisdom, ) { QW_FFTW(forget_wisdom)(); }
QW_SUBROUTINE(import_system_wisdom, int* succeeded) { *succeeded = QW_FFTW(import_system_wisdom)(); }

// The length of a character argument follows all the others.
QW_SUBROUTINE(export_wisdom, void (*write)(char*, void*, std::size_t), void* data) {
  insist(__func__, [&] {
    for (char letter : exported_wisdom()) required(write, "the subroutine that writes")(&letter, data, 1);
  });
}

QW_SUBROUTINE(import_wisdom, int* succeeded, void (*read)(int*, void*), void* data) {
  *succeeded = attempt([&] {
    import_wisdom([&] {
      int letter = EOF;
      required(read, "the subroutine that reads")(&letter, data);
      return letter < 0 ? EOF : letter;
    });
  });
}

}  // extern "C"
#pragma GCC visibility pop
// NOLINTEND(misc-definitions-in-headers,readability-identifier-naming)

#undef QW_SUBROUTINE
