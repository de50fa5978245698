/* Picks the kernels for the instruction set in use.
 *
 * A file named *_kernel.c is compiled once for each instruction set, and names its functions with
 * ISO_KERNEL. Each module lists its own in kernels.h, as X(variant, result, name, parameters), and
 * passes the list to ISO_KERNEL_TABLE. Callers then write iso_MODULE_kernels()->name(...). */
#ifndef ISO_SIMD_DISPATCH_H
#define ISO_SIMD_DISPATCH_H

#include "isosight/runtime.h"

#define ISO_JOIN_EXPANDED(a, b) a##_##b
#define ISO_JOIN(a, b) ISO_JOIN_EXPANDED(a, b)

/* A function's name in the variant that is being compiled. */
#define ISO_KERNEL(name) ISO_JOIN(name, ISO_VARIANT)

/* NOLINTBEGIN(bugprone-macro-parentheses): these make declarations. */
#define ISO_KERNEL_MEMBER(variant, result, name, parameters) result(*name) parameters;
#define ISO_KERNEL_PROTOTYPE(variant, result, name, parameters)                                    \
  result iso_##name##_##variant parameters;
#define ISO_KERNEL_ENTRY(variant, result, name, parameters) iso_##name##_##variant,

#ifdef ISO_WIDE_KERNELS
#define ISO_WIDE_TABLES(LIST) {LIST(ISO_KERNEL_ENTRY, avx2)}, {LIST(ISO_KERNEL_ENTRY, avx512)},
#else
#define ISO_WIDE_TABLES(LIST)
#endif

#define ISO_KERNEL_TABLE(module, LIST)                                                             \
  typedef struct iso_##module##_kernel_table {                                                     \
    LIST(ISO_KERNEL_MEMBER, any)                                                                   \
  } iso_##module##_kernel_table;                                                                   \
  LIST(ISO_KERNEL_PROTOTYPE, portable)                                                             \
  LIST(ISO_KERNEL_PROTOTYPE, avx2)                                                                 \
  LIST(ISO_KERNEL_PROTOTYPE, avx512)                                                               \
  static inline const iso_##module##_kernel_table *iso_##module##_kernels(void) {                  \
    static const iso_##module##_kernel_table tables[ISO_ISA_COUNT] = {                             \
        {LIST(ISO_KERNEL_ENTRY, portable)}, ISO_WIDE_TABLES(LIST)};                                \
    return &tables[iso_current_isa()];                                                             \
  }
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
