/* failure HOW THEN: makes a call fail that has no status to return, and then goes on in some way. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fftw3.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum { n = 1 << 21 };
static const char* how;
static fftw_complex* data;
static fftw_plan plan;

static int is(const char* word, const char* other) { return strcmp(word, other) == 0; }

/* The arrays overlap, so the call needs room for a copy. */
static void execute_without_memory(void) {
  long pages = 0;
  FILE* statm = fopen("/proc/self/statm", "r");
  if (statm == NULL || fscanf(statm, "%ld", &pages) != 1) exit(2);
  struct rlimit before, tight;
  getrlimit(RLIMIT_AS, &before);
  tight = before;
  tight.rlim_cur = pages * sysconf(_SC_PAGESIZE) + (4 << 20);
  setrlimit(RLIMIT_AS, &tight);
  fftw_execute(plan);
  setrlimit(RLIMIT_AS, &before);
}

static void* fail(void* unused) {
  static long not_a_plan[8];
  double count;
  if (is(how, "memory")) execute_without_memory();
  if (is(how, "null_plan")) fftwf_execute(NULL);
  if (is(how, "null_array")) fftw_execute_dft(plan, data, NULL);
  if (is(how, "other_kind")) fftw_execute_r2r(plan, *data, *data);
  if (is(how, "stray_plan")) fftw_execute((fftw_plan)not_a_plan);
  if (is(how, "stray_destroy")) fftw_destroy_plan((fftw_plan)not_a_plan);
  if (is(how, "print")) fftw_fprint_plan(plan, stdin);
  if (is(how, "flops")) fftw_flops(NULL, &count, &count, &count);
  if (is(how, "cost")) fftw_cost(NULL);
  if (is(how, "wisdom")) fftw_export_wisdom_to_file(stdin);
  return unused;
}

static void collect(void) { printf("collected: %s\n", qw_fftw_last_error()); }

static void* use_fftw(void* unused) {
  fftw_free(fftw_malloc(8));
  return unused;
}

static void on_a_thread(void* (*work)(void*)) {
  pthread_t thread;
  pthread_create(&thread, NULL, work, NULL);
  pthread_join(thread, NULL);
}

int main(int count, char** words) {
  if (count != 3) return 2;
  how = words[1];
  const char* then = words[2];
  const int length = is(how, "memory") ? n : 8;
  data = fftw_alloc_complex(length + 1);
  plan = fftw_plan_dft_1d(length, data, data + 1, FFTW_FORWARD, FFTW_ESTIMATE);
  const fftw_plan in_place = fftw_plan_dft_1d(8, data, data, FFTW_FORWARD, FFTW_ESTIMATE);
  if (plan == NULL || in_place == NULL) return 2;

  if (is(then, "end_thread")) {
    on_a_thread(fail);
  } else {
    fail(NULL);
  }
  puts("returned");
  if (is(then, "call_elsewhere")) on_a_thread(use_fftw);
  if (is(then, "collect") || is(then, "call_elsewhere")) {
    collect();
    fftw_destroy_plan(plan);
  }
  if (is(then, "execute")) fftw_execute(in_place);
  if (is(then, "execute_on_arrays")) fftw_execute_dft(in_place, data, data);
  if (is(then, "collect_at_exit")) atexit(collect);
  /* Any function by its name. It must abort before it looks at its arguments, if they are not pointers. */
  if (strstr(then, "fftw") != NULL) {
    void (*function)(void*, void*, void*, void*, void*, void*);
    *(void**)&function = dlsym(RTLD_DEFAULT, then);
    static long zeros[8];
    function(zeros, zeros, zeros, zeros, zeros, zeros);
  }
  puts("finished");
  return 0;
}
