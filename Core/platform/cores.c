#include "platform/cores.h"

#include <dlfcn.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

long iso_cores_online(void) {
  return sysconf(_SC_NPROCESSORS_ONLN);
}

#ifdef CPU_COUNT

typedef struct openmp_places {
  int (*count)(void);
  int (*size)(int place);
  void (*cores)(int place, int *ids);
} openmp_places;

static bool find_function(void *library, const char *name, void *function) {
  void *address = dlsym(library, name);
  memcpy(function, &address, sizeof address);
  return address != NULL;
}

/* A runtime makes its places from the cores that the process began with, and so they are the only
 * record of those. They count only if the thread is still bound to one of them. */
static void add_places(void *library, const cpu_set_t *own, cpu_set_t *allowed) {
  openmp_places places;
  if (!find_function(library, "omp_get_num_places", &places.count) ||
      !find_function(library, "omp_get_place_num_procs", &places.size) ||
      !find_function(library, "omp_get_place_proc_ids", &places.cores))
    return;
  cpu_set_t all = *allowed;
  bool bound = false;
  for (int place = places.count() - 1; place >= 0; --place) {
    const int size = places.size(place);
    if (size > CPU_SETSIZE)
      return;
    int ids[CPU_SETSIZE];
    places.cores(place, ids);
    cpu_set_t cores;
    CPU_ZERO(&cores);
    for (int i = 0; i < size; ++i)
      CPU_SET((size_t)ids[i], &cores);
    bound = bound || CPU_EQUAL(&cores, own);
    CPU_OR(&all, &all, &cores);
  }
  if (bound)
    *allowed = all;
  /* LLVM's runtime binds the thread that first asks it anything. */
  (void)sched_setaffinity(0, sizeof *own, own);
}

static bool find_allowed(cpu_set_t *allowed) {
  static const char *const runtimes[] = {"libgomp.so.1", "libomp.so.5", "libomp.so", "libiomp5.so"};
  cpu_set_t own;
  if (sched_getaffinity(0, sizeof own, &own) != 0)
    return false;
  *allowed = own;
  const bool may_be_bound = getenv("OMP_PROC_BIND") || getenv("OMP_PLACES") ||
                            getenv("GOMP_CPU_AFFINITY") || getenv("KMP_AFFINITY");
  for (size_t i = 0; may_be_bound && i < sizeof runtimes / sizeof *runtimes; ++i) {
    void *library = dlopen(runtimes[i], RTLD_LAZY | RTLD_NOLOAD);
    if (library) {
      add_places(library, &own, allowed);
      (void)dlclose(library);
    }
  }
  return true;
}

long iso_cores_allowed(void) {
  cpu_set_t allowed;
  return find_allowed(&allowed) ? CPU_COUNT(&allowed) : iso_cores_online();
}

void iso_thread_unbind(iso_thread thread) {
  cpu_set_t allowed;
  if (find_allowed(&allowed))
    (void)pthread_setaffinity_np(thread, sizeof allowed, &allowed);
}

#else

long iso_cores_allowed(void) {
  return iso_cores_online();
}

void iso_thread_unbind(iso_thread thread) {
  (void)thread;
}

#endif
