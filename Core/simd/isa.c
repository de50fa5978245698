/* Which instruction set the kernels use. */
#include "isosight/runtime.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

static atomic_int selected = -1;

static bool runs_here(iso_isa isa) {
#if defined(ISO_EMULATE_WIDE_KERNELS)
  return (unsigned)isa < ISO_ISA_COUNT;
#elif defined(ISO_WIDE_KERNELS)
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                    __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt");
  const bool avx512 = avx2 && __builtin_cpu_supports("avx512f") &&
                      __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
                      __builtin_cpu_supports("avx512vl");
  return isa == ISO_ISA_PORTABLE || (isa == ISO_ISA_AVX2 && avx2) ||
         (isa == ISO_ISA_AVX512 && avx512);
#else
  return isa == ISO_ISA_PORTABLE;
#endif
}

const char *iso_isa_name(iso_isa isa) {
  static const char *const names[ISO_ISA_COUNT] = {"portable", "avx2", "avx512"};
  return (unsigned)isa < ISO_ISA_COUNT ? names[isa] : "unknown";
}

bool iso_select_isa(iso_isa isa) {
  if (!runs_here(isa))
    return false;
  selected = (int)isa;
  return true;
}

iso_isa iso_current_isa(void) {
  if (selected < 0) {
    const char *ceiling = getenv("ISOSIGHT_ISA");
    int best = ISO_ISA_PORTABLE;
    for (int isa = 0; isa < ISO_ISA_COUNT && runs_here((iso_isa)isa); ++isa) {
      best = isa;
      if (ceiling && strcmp(ceiling, iso_isa_name((iso_isa)isa)) == 0)
        break;
    }
    selected = best;
  }
  return (iso_isa)selected;
}
