/* What every part of Core shares: errors, threads, instruction sets and large buffers. */
#ifndef ISOSIGHT_RUNTIME_H
#define ISOSIGHT_RUNTIME_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum iso_status {
  ISO_OK,
  ISO_BAD_ARGUMENT,
  ISO_OUT_OF_MEMORY,
  ISO_ABORTED,
  ISO_FLAT_VOLUME,
  ISO_VOLUME_TOO_LARGE,
  ISO_BAD_GEOMETRY,
  ISO_BAD_COMPONENT,
  ISO_BAD_CAMERA,
  ISO_BAD_DETAIL,
  ISO_BAD_PLANE,
  ISO_BAD_MESSAGE,
  ISO_WRONG_VERSION,
  ISO_BAD_STORE,
  ISO_FILE_ERROR,
  ISO_BAD_INPUT
} iso_status;

/* A lower-case phrase for users. Never NULL. */
const char *iso_status_text(iso_status status);

/* What went wrong with a file: a lower-case phrase for users, which names the file. */
typedef struct iso_error {
  char text[4608];
  bool cut_short; /* a file to import ends before its samples do */
} iso_error;

/* Called on the calling thread with a fraction in [0, 1]. Returning false aborts the call. */
typedef struct iso_progress {
  bool (*report)(void *context, double fraction);
  void *context;
} iso_progress;

enum { ISO_MAX_THREADS = 256 };

/* The threads that Core uses: ISOSIGHT_THREADS if set, else this process's share of its cores.
 * Results never depend on it. Set it only while no other Core call runs; 0 restores the default. */
int iso_thread_count(void);
void iso_set_thread_count(int count);

/* Tells Core how many processes of one job run on this machine, so that they share its cores. */
void iso_share_cores(int processes);

/* That number, for one of so many MPI ranks, from what its launcher has put in the environment.
 * 1 if nothing there tells. */
int iso_ranks_on_machine(int ranks);

typedef enum iso_isa { ISO_ISA_PORTABLE, ISO_ISA_AVX2, ISO_ISA_AVX512, ISO_ISA_COUNT } iso_isa;

/* The kernels in use: the best that the processor runs, at most ISOSIGHT_ISA ("portable", "avx2",
 * "avx512"). Results never depend on it. Select only while no other Core call runs; selecting
 * returns false, and changes nothing, if the processor lacks the set. */
iso_isa iso_current_isa(void);
bool iso_select_isa(iso_isa isa);
const char *iso_isa_name(iso_isa isa);

/* Uninitialised memory for count items, aligned to a cache line and on huge pages if it is large,
 * since first touch is otherwise most of the cost of a mesh. NULL on overflow or failure.
 * Release it with iso_free. */
void *iso_alloc(size_t count, size_t size);
void iso_free(void *memory);

/* About how many more bytes this process can use without swapping. It counts a control group's
 * limit, and the processes of iso_share_cores. */
size_t iso_available_memory(void);

#ifdef __cplusplus
}
#endif
#endif
