// The planners of one precision, each of which only names its request and its layout.

// NOLINTBEGIN(misc-definitions-in-headers): one file includes it
Handle QW_FFTW(plan_dft_1d)(int n, Number* in, Number* out, int sign, unsigned flags) {
  return QW_FFTW(plan_dft)(1, std::array{n}.data(), in, out, sign, flags);
}

Handle QW_FFTW(plan_dft_2d)(int n0, int n1, Number* in, Number* out, int sign, unsigned flags) {
  return QW_FFTW(plan_dft)(2, std::array{n0, n1}.data(), in, out, sign, flags);
}

Handle QW_FFTW(plan_dft_3d)(int n0, int n1, int n2, Number* in, Number* out, int sign, unsigned flags) {
  return QW_FFTW(plan_dft)(3, std::array{n0, n1, n2}.data(), in, out, sign, flags);
}

Handle QW_FFTW(plan_dft)(int rank, const int* n, Number* in, Number* out, int sign, unsigned flags) {
  return plan_many(complex_request(in, out, sign), {rank, n, 1, {nullptr, 1, 0}, {nullptr, 1, 0}}, flags);
}

Handle QW_FFTW(plan_many_dft)(int rank, const int* n, int howmany, Number* in, const int* inembed,
                              int istride, int idist, Number* out, const int* onembed, int ostride, int odist,
                              int sign, unsigned flags) {
  return plan_many(complex_request(in, out, sign),
                   {rank, n, howmany, {inembed, istride, idist}, {onembed, ostride, odist}}, flags);
}

Handle QW_FFTW(plan_dft_r2c_1d)(int n, Real* in, Number* out, unsigned flags) {
  return QW_FFTW(plan_dft_r2c)(1, std::array{n}.data(), in, out, flags);
}

Handle QW_FFTW(plan_dft_r2c_2d)(int n0, int n1, Real* in, Number* out, unsigned flags) {
  return QW_FFTW(plan_dft_r2c)(2, std::array{n0, n1}.data(), in, out, flags);
}

Handle QW_FFTW(plan_dft_r2c_3d)(int n0, int n1, int n2, Real* in, Number* out, unsigned flags) {
  return QW_FFTW(plan_dft_r2c)(3, std::array{n0, n1, n2}.data(), in, out, flags);
}

Handle QW_FFTW(plan_dft_r2c)(int rank, const int* n, Real* in, Number* out, unsigned flags) {
  return plan_many(to_half_request(in, out), {rank, n, 1, {nullptr, 1, 0}, {nullptr, 1, 0}}, flags);
}

Handle QW_FFTW(plan_many_dft_r2c)(int rank, const int* n, int howmany, Real* in, const int* inembed,
                                  int istride, int idist, Number* out, const int* onembed, int ostride,
                                  int odist, unsigned flags) {
  return plan_many(to_half_request(in, out),
                   {rank, n, howmany, {inembed, istride, idist}, {onembed, ostride, odist}}, flags);
}

Handle QW_FFTW(plan_dft_c2r_1d)(int n, Number* in, Real* out, unsigned flags) {
  return QW_FFTW(plan_dft_c2r)(1, std::array{n}.data(), in, out, flags);
}

Handle QW_FFTW(plan_dft_c2r_2d)(int n0, int n1, Number* in, Real* out, unsigned flags) {
  return QW_FFTW(plan_dft_c2r)(2, std::array{n0, n1}.data(), in, out, flags);
}

Handle QW_FFTW(plan_dft_c2r_3d)(int n0, int n1, int n2, Number* in, Real* out, unsigned flags) {
  return QW_FFTW(plan_dft_c2r)(3, std::array{n0, n1, n2}.data(), in, out, flags);
}

Handle QW_FFTW(plan_dft_c2r)(int rank, const int* n, Number* in, Real* out, unsigned flags) {
  return plan_many(from_half_request(in, out), {rank, n, 1, {nullptr, 1, 0}, {nullptr, 1, 0}}, flags);
}

Handle QW_FFTW(plan_many_dft_c2r)(int rank, const int* n, int howmany, Number* in, const int* inembed,
                                  int istride, int idist, Real* out, const int* onembed, int ostride,
                                  int odist, unsigned flags) {
  return plan_many(from_half_request(in, out),
                   {rank, n, howmany, {inembed, istride, idist}, {onembed, ostride, odist}}, flags);
}

Handle QW_FFTW(plan_r2r_1d)(int n, Real* in, Real* out, fftw_r2r_kind kind, unsigned flags) {
  return QW_FFTW(plan_r2r)(1, std::array{n}.data(), in, out, std::array{kind}.data(), flags);
}

Handle QW_FFTW(plan_r2r_2d)(int n0, int n1, Real* in, Real* out, fftw_r2r_kind kind0, fftw_r2r_kind kind1,
                            unsigned flags) {
  return QW_FFTW(plan_r2r)(2, std::array{n0, n1}.data(), in, out, std::array{kind0, kind1}.data(), flags);
}

Handle QW_FFTW(plan_r2r_3d)(int n0, int n1, int n2, Real* in, Real* out, fftw_r2r_kind kind0,
                            fftw_r2r_kind kind1, fftw_r2r_kind kind2, unsigned flags) {
  return QW_FFTW(plan_r2r)(3, std::array{n0, n1, n2}.data(), in, out, std::array{kind0, kind1, kind2}.data(),
                           flags);
}

Handle QW_FFTW(plan_r2r)(int rank, const int* n, Real* in, Real* out, const fftw_r2r_kind* kinds,
                         unsigned flags) {
  return plan_many(real_request(in, out, kinds), {rank, n, 1, {nullptr, 1, 0}, {nullptr, 1, 0}}, flags);
}

Handle QW_FFTW(plan_many_r2r)(int rank, const int* n, int howmany, Real* in, const int* inembed, int istride,
                              int idist, Real* out, const int* onembed, int ostride, int odist,
                              const fftw_r2r_kind* kinds, unsigned flags) {
  return plan_many(real_request(in, out, kinds),
                   {rank, n, howmany, {inembed, istride, idist}, {onembed, ostride, odist}}, flags);
}

Handle QW_FFTW(plan_guru_dft)(int rank, const fftw_iodim* dims, int batch_rank, const fftw_iodim* batch,
                              Number* in, Number* out, int sign, unsigned flags) {
  return plan_guru(complex_request(in, out, sign), rank, dims, batch_rank, batch, flags);
}

Handle QW_FFTW(plan_guru_dft_r2c)(int rank, const fftw_iodim* dims, int batch_rank, const fftw_iodim* batch,
                                  Real* in, Number* out, unsigned flags) {
  return plan_guru(to_half_request(in, out), rank, dims, batch_rank, batch, flags);
}

Handle QW_FFTW(plan_guru_dft_c2r)(int rank, const fftw_iodim* dims, int batch_rank, const fftw_iodim* batch,
                                  Number* in, Real* out, unsigned flags) {
  return plan_guru(from_half_request(in, out), rank, dims, batch_rank, batch, flags);
}

Handle QW_FFTW(plan_guru_r2r)(int rank, const fftw_iodim* dims, int batch_rank, const fftw_iodim* batch,
                              Real* in, Real* out, const fftw_r2r_kind* kinds, unsigned flags) {
  return plan_guru(real_request(in, out, kinds), rank, dims, batch_rank, batch, flags);
}

Handle QW_FFTW(plan_guru_split_dft)(int rank, const fftw_iodim* dims, int batch_rank, const fftw_iodim* batch,
                                    Real* ri, Real* ii, Real* ro, Real* io, unsigned flags) {
  return plan_guru(PlanRequest{TransformFamily::complex, {ri, ii, ro, io}, true}, rank, dims, batch_rank,
                   batch, flags);
}

Handle QW_FFTW(plan_guru_split_dft_r2c)(int rank, const fftw_iodim* dims, int batch_rank,
                                        const fftw_iodim* batch, Real* in, Real* ro, Real* io,
                                        unsigned flags) {
  return plan_guru(PlanRequest{TransformFamily::to_half, {in, nullptr, ro, io}, true}, rank, dims, batch_rank,
                   batch, flags);
}

Handle QW_FFTW(plan_guru_split_dft_c2r)(int rank, const fftw_iodim* dims, int batch_rank,
                                        const fftw_iodim* batch, Real* ri, Real* ii, Real* out,
                                        unsigned flags) {
  return plan_guru(PlanRequest{TransformFamily::from_half, {ri, ii, out, nullptr}, true}, rank, dims,
                   batch_rank, batch, flags);
}

Handle QW_FFTW(plan_guru64_dft)(int rank, const fftw_iodim64* dims, int batch_rank, const fftw_iodim64* batch,
                                Number* in, Number* out, int sign, unsigned flags) {
  return plan_guru(complex_request(in, out, sign), rank, dims, batch_rank, batch, flags);
}

Handle QW_FFTW(plan_guru64_dft_r2c)(int rank, const fftw_iodim64* dims, int batch_rank,
                                    const fftw_iodim64* batch, Real* in, Number* out, unsigned flags) {
  return plan_guru(to_half_request(in, out), rank, dims, batch_rank, batch, flags);
}

Handle QW_FFTW(plan_guru64_dft_c2r)(int rank, const fftw_iodim64* dims, int batch_rank,
                                    const fftw_iodim64* batch, Number* in, Real* out, unsigned flags) {
  return plan_guru(from_half_request(in, out), rank, dims, batch_rank, batch, flags);
}

Handle QW_FFTW(plan_guru64_r2r)(int rank, const fftw_iodim64* dims, int batch_rank, const fftw_iodim64* batch,
                                Real* in, Real* out, const fftw_r2r_kind* kinds, unsigned flags) {
  return plan_guru(real_request(in, out, kinds), rank, dims, batch_rank, batch, flags);
}

Handle QW_FFTW(plan_guru64_split_dft)(int rank, const fftw_iodim64* dims, int batch_rank,
                                      const fftw_iodim64* batch, Real* ri, Real* ii, Real* ro, Real* io,
                                      unsigned flags) {
  return plan_guru(PlanRequest{TransformFamily::complex, {ri, ii, ro, io}, true}, rank, dims, batch_rank,
                   batch, flags);
}

Handle QW_FFTW(plan_guru64_split_dft_r2c)(int rank, const fftw_iodim64* dims, int batch_rank,
                                          const fftw_iodim64* batch, Real* in, Real* ro, Real* io,
                                          unsigned flags) {
  return plan_guru(PlanRequest{TransformFamily::to_half, {in, nullptr, ro, io}, true}, rank, dims, batch_rank,
                   batch, flags);
}

Handle QW_FFTW(plan_guru64_split_dft_c2r)(int rank, const fftw_iodim64* dims, int batch_rank,
                                          const fftw_iodim64* batch, Real* ri, Real* ii, Real* out,
                                          unsigned flags) {
  return plan_guru(PlanRequest{TransformFamily::from_half, {ri, ii, out, nullptr}, true}, rank, dims,
                   batch_rank, batch, flags);
}
// NOLINTEND(misc-definitions-in-headers)
