/* Part of fftw3.h, which includes it once for each precision. */

/* NOLINTBEGIN(modernize-*,readability-identifier-naming) */
#define QW_FFTW_PLAN QW_FFTW(plan)
#define QW_FFTW_COMPLEX QW_FFTW(complex)

typedef struct QW_FFTW(plan_s) * QW_FFTW(plan);
typedef void (*QW_FFTW(write_char_func))(char, void*);
typedef int (*QW_FFTW(read_char_func))(void*);

extern const char QW_FFTW(version)[];
extern const char QW_FFTW(cc)[];
extern const char QW_FFTW(codelet_optim)[];

/* The basic planners, for one row-major array. */
QW_FFTW_PLAN QW_FFTW(plan_dft_1d)(int n, QW_FFTW_COMPLEX* in, QW_FFTW_COMPLEX* out, int sign, unsigned flags);
QW_FFTW_PLAN QW_FFTW(plan_dft_2d)(int n0, int n1, QW_FFTW_COMPLEX* in, QW_FFTW_COMPLEX* out, int sign,
                                  unsigned flags);
QW_FFTW_PLAN QW_FFTW(plan_dft_3d)(int n0, int n1, int n2, QW_FFTW_COMPLEX* in, QW_FFTW_COMPLEX* out, int sign,
                                  unsigned flags);
QW_FFTW_PLAN QW_FFTW(plan_dft)(int rank, const int* n, QW_FFTW_COMPLEX* in, QW_FFTW_COMPLEX* out, int sign,
                               unsigned flags);
QW_FFTW_PLAN QW_FFTW(plan_dft_r2c_1d)(int n, QW_FFTW_REAL* in, QW_FFTW_COMPLEX* out, unsigned flags);
QW_FFTW_PLAN QW_FFTW(plan_dft_r2c_2d)(int n0, int n1, QW_FFTW_REAL* in, QW_FFTW_COMPLEX* out, unsigned flags);
QW_FFTW_PLAN QW_FFTW(plan_dft_r2c_3d)(int n0, int n1, int n2, QW_FFTW_REAL* in, QW_FFTW_COMPLEX* out,
                                      unsigned flags);
QW_FFTW_PLAN QW_FFTW(plan_dft_r2c)(int rank, const int* n, QW_FFTW_REAL* in, QW_FFTW_COMPLEX* out,
                                   unsigned flags);
QW_FFTW_PLAN QW_FFTW(plan_dft_c2r_1d)(int n, QW_FFTW_COMPLEX* in, QW_FFTW_REAL* out, unsigned flags);
QW_FFTW_PLAN QW_FFTW(plan_dft_c2r_2d)(int n0, int n1, QW_FFTW_COMPLEX* in, QW_FFTW_REAL* out, unsigned flags);
QW_FFTW_PLAN QW_FFTW(plan_dft_c2r_3d)(int n0, int n1, int n2, QW_FFTW_COMPLEX* in, QW_FFTW_REAL* out,
                                      unsigned flags);
QW_FFTW_PLAN QW_FFTW(plan_dft_c2r)(int rank, const int* n, QW_FFTW_COMPLEX* in, QW_FFTW_REAL* out,
                                   unsigned flags);
QW_FFTW_PLAN QW_FFTW(plan_r2r_1d)(int n, QW_FFTW_REAL* in, QW_FFTW_REAL* out, fftw_r2r_kind kind,
                                  unsigned flags);
QW_FFTW_PLAN QW_FFTW(plan_r2r_2d)(int n0, int n1, QW_FFTW_REAL* in, QW_FFTW_REAL* out, fftw_r2r_kind kind0,
                                  fftw_r2r_kind kind1, unsigned flags);
QW_FFTW_PLAN QW_FFTW(plan_r2r_3d)(int n0, int n1, int n2, QW_FFTW_REAL* in, QW_FFTW_REAL* out,
                                  fftw_r2r_kind kind0, fftw_r2r_kind kind1, fftw_r2r_kind kind2,
                                  unsigned flags);
QW_FFTW_PLAN QW_FFTW(plan_r2r)(int rank, const int* n, QW_FFTW_REAL* in, QW_FFTW_REAL* out,
                               const fftw_r2r_kind* kinds, unsigned flags);

/* The advanced planners, for evenly spaced arrays that may be parts of larger ones. */
QW_FFTW_PLAN QW_FFTW(plan_many_dft)(int rank, const int* n, int howmany, QW_FFTW_COMPLEX* in,
                                    const int* inembed, int istride, int idist, QW_FFTW_COMPLEX* out,
                                    const int* onembed, int ostride, int odist, int sign, unsigned flags);
QW_FFTW_PLAN QW_FFTW(plan_many_dft_r2c)(int rank, const int* n, int howmany, QW_FFTW_REAL* in,
                                        const int* inembed, int istride, int idist, QW_FFTW_COMPLEX* out,
                                        const int* onembed, int ostride, int odist, unsigned flags);
QW_FFTW_PLAN QW_FFTW(plan_many_dft_c2r)(int rank, const int* n, int howmany, QW_FFTW_COMPLEX* in,
                                        const int* inembed, int istride, int idist, QW_FFTW_REAL* out,
                                        const int* onembed, int ostride, int odist, unsigned flags);
QW_FFTW_PLAN QW_FFTW(plan_many_r2r)(int rank, const int* n, int howmany, QW_FFTW_REAL* in, const int* inembed,
                                    int istride, int idist, QW_FFTW_REAL* out, const int* onembed,
                                    int ostride, int odist, const fftw_r2r_kind* kinds, unsigned flags);

/* The guru planners, for any strides. */
QW_FFTW_PLAN QW_FFTW(plan_guru_dft)(int rank, const fftw_iodim* dims, int batch_rank, const fftw_iodim* batch,
                                    QW_FFTW_COMPLEX* in, QW_FFTW_COMPLEX* out, int sign, unsigned flags);
QW_FFTW_PLAN QW_FFTW(plan_guru_dft_r2c)(int rank, const fftw_iodim* dims, int batch_rank,
                                        const fftw_iodim* batch, QW_FFTW_REAL* in, QW_FFTW_COMPLEX* out,
                                        unsigned flags);
QW_FFTW_PLAN QW_FFTW(plan_guru_dft_c2r)(int rank, const fftw_iodim* dims, int batch_rank,
                                        const fftw_iodim* batch, QW_FFTW_COMPLEX* in, QW_FFTW_REAL* out,
                                        unsigned flags);
QW_FFTW_PLAN QW_FFTW(plan_guru_r2r)(int rank, const fftw_iodim* dims, int batch_rank, const fftw_iodim* batch,
                                    QW_FFTW_REAL* in, QW_FFTW_REAL* out, const fftw_r2r_kind* kinds,
                                    unsigned flags);
QW_FFTW_PLAN QW_FFTW(plan_guru_split_dft)(int rank, const fftw_iodim* dims, int batch_rank,
                                          const fftw_iodim* batch, QW_FFTW_REAL* ri, QW_FFTW_REAL* ii,
                                          QW_FFTW_REAL* ro, QW_FFTW_REAL* io, unsigned flags);
QW_FFTW_PLAN QW_FFTW(plan_guru_split_dft_r2c)(int rank, const fftw_iodim* dims, int batch_rank,
                                              const fftw_iodim* batch, QW_FFTW_REAL* in, QW_FFTW_REAL* ro,
                                              QW_FFTW_REAL* io, unsigned flags);
QW_FFTW_PLAN QW_FFTW(plan_guru_split_dft_c2r)(int rank, const fftw_iodim* dims, int batch_rank,
                                              const fftw_iodim* batch, QW_FFTW_REAL* ri, QW_FFTW_REAL* ii,
                                              QW_FFTW_REAL* out, unsigned flags);

/* The same with 64-bit sizes. */
QW_FFTW_PLAN QW_FFTW(plan_guru64_dft)(int rank, const fftw_iodim64* dims, int batch_rank,
                                      const fftw_iodim64* batch, QW_FFTW_COMPLEX* in, QW_FFTW_COMPLEX* out,
                                      int sign, unsigned flags);
QW_FFTW_PLAN QW_FFTW(plan_guru64_dft_r2c)(int rank, const fftw_iodim64* dims, int batch_rank,
                                          const fftw_iodim64* batch, QW_FFTW_REAL* in, QW_FFTW_COMPLEX* out,
                                          unsigned flags);
QW_FFTW_PLAN QW_FFTW(plan_guru64_dft_c2r)(int rank, const fftw_iodim64* dims, int batch_rank,
                                          const fftw_iodim64* batch, QW_FFTW_COMPLEX* in, QW_FFTW_REAL* out,
                                          unsigned flags);
QW_FFTW_PLAN QW_FFTW(plan_guru64_r2r)(int rank, const fftw_iodim64* dims, int batch_rank,
                                      const fftw_iodim64* batch, QW_FFTW_REAL* in, QW_FFTW_REAL* out,
                                      const fftw_r2r_kind* kinds, unsigned flags);
QW_FFTW_PLAN QW_FFTW(plan_guru64_split_dft)(int rank, const fftw_iodim64* dims, int batch_rank,
                                            const fftw_iodim64* batch, QW_FFTW_REAL* ri, QW_FFTW_REAL* ii,
                                            QW_FFTW_REAL* ro, QW_FFTW_REAL* io, unsigned flags);
QW_FFTW_PLAN QW_FFTW(plan_guru64_split_dft_r2c)(int rank, const fftw_iodim64* dims, int batch_rank,
                                                const fftw_iodim64* batch, QW_FFTW_REAL* in, QW_FFTW_REAL* ro,
                                                QW_FFTW_REAL* io, unsigned flags);
QW_FFTW_PLAN QW_FFTW(plan_guru64_split_dft_c2r)(int rank, const fftw_iodim64* dims, int batch_rank,
                                                const fftw_iodim64* batch, QW_FFTW_REAL* ri, QW_FFTW_REAL* ii,
                                                QW_FFTW_REAL* out, unsigned flags);

/* Running a plan, on its own arrays or on others. All are host memory, or all device memory. */
void QW_FFTW(execute)(QW_FFTW_PLAN plan);
void QW_FFTW(execute_dft)(QW_FFTW_PLAN plan, QW_FFTW_COMPLEX* in, QW_FFTW_COMPLEX* out);
void QW_FFTW(execute_dft_r2c)(QW_FFTW_PLAN plan, QW_FFTW_REAL* in, QW_FFTW_COMPLEX* out);
void QW_FFTW(execute_dft_c2r)(QW_FFTW_PLAN plan, QW_FFTW_COMPLEX* in, QW_FFTW_REAL* out);
void QW_FFTW(execute_r2r)(QW_FFTW_PLAN plan, QW_FFTW_REAL* in, QW_FFTW_REAL* out);
void QW_FFTW(execute_split_dft)(QW_FFTW_PLAN plan, QW_FFTW_REAL* ri, QW_FFTW_REAL* ii, QW_FFTW_REAL* ro,
                                QW_FFTW_REAL* io);
void QW_FFTW(execute_split_dft_r2c)(QW_FFTW_PLAN plan, QW_FFTW_REAL* in, QW_FFTW_REAL* ro, QW_FFTW_REAL* io);
void QW_FFTW(execute_split_dft_c2r)(QW_FFTW_PLAN plan, QW_FFTW_REAL* ri, QW_FFTW_REAL* ii, QW_FFTW_REAL* out);

/* Plans. */
QW_FFTW_PLAN QW_FFTW(copy_plan)(QW_FFTW_PLAN plan);
void QW_FFTW(destroy_plan)(QW_FFTW_PLAN plan);
void QW_FFTW(print_plan)(QW_FFTW_PLAN plan);
void QW_FFTW(fprint_plan)(QW_FFTW_PLAN plan, FILE* file);
char* QW_FFTW(sprint_plan)(QW_FFTW_PLAN plan);
void QW_FFTW(flops)(QW_FFTW_PLAN plan, double* additions, double* multiplications, double* fused);
double QW_FFTW(estimate_cost)(QW_FFTW_PLAN plan);
double QW_FFTW(cost)(QW_FFTW_PLAN plan);
void QW_FFTW(set_timelimit)(double seconds);
void QW_FFTW(cleanup)(void);

/* Memory. */
void* QW_FFTW(malloc)(size_t bytes);
QW_FFTW_REAL* QW_FFTW(alloc_real)(size_t count);
QW_FFTW_COMPLEX* QW_FFTW(alloc_complex)(size_t count);
void QW_FFTW(free)(void* memory);
int QW_FFTW(alignment_of)(QW_FFTW_REAL* data);

/* Threads. */
int QW_FFTW(init_threads)(void);
void QW_FFTW(plan_with_nthreads)(int threads);
int QW_FFTW(planner_nthreads)(void);
void QW_FFTW(cleanup_threads)(void);
void QW_FFTW(make_planner_thread_safe)(void);
void QW_FFTW(threads_set_callback)(void (*loop)(void* (*)(char*), char*, size_t, int, void*), void* data);

/* Wisdom. Planning measures nothing, so there is nothing to store. */
int QW_FFTW(export_wisdom_to_filename)(const char* path);
void QW_FFTW(export_wisdom_to_file)(FILE* file);
char* QW_FFTW(export_wisdom_to_string)(void);
void QW_FFTW(export_wisdom)(QW_FFTW(write_char_func) write, void* data);
int QW_FFTW(import_system_wisdom)(void);
int QW_FFTW(import_wisdom_from_filename)(const char* path);
int QW_FFTW(import_wisdom_from_file)(FILE* file);
int QW_FFTW(import_wisdom_from_string)(const char* text);
int QW_FFTW(import_wisdom)(QW_FFTW(read_char_func) read, void* data);
void QW_FFTW(forget_wisdom)(void);

#undef QW_FFTW_PLAN
#undef QW_FFTW_COMPLEX
/* NOLINTEND(modernize-*,readability-identifier-naming) */
