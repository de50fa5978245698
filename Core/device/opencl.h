/* The little of OpenCL 1.2 that is used, so that building needs none of its files. */
#ifndef ISO_DEVICE_OPENCL_H
#define ISO_DEVICE_OPENCL_H

#include <stddef.h>
#include <stdint.h>

typedef void *cl_handle; /* any of its objects */

enum {
  CL_MEM_OBJECT_ALLOCATION_FAILURE = -4,
  CL_OUT_OF_RESOURCES = -5,
  CL_DEVICE_TYPE_GPU = 1 << 2,
  CL_DEVICE_TYPE = 0x1000,
  CL_DEVICE_MAX_MEM_ALLOC_SIZE = 0x1010,
  CL_DEVICE_SINGLE_FP_CONFIG = 0x101b,
  CL_DEVICE_ENDIAN_LITTLE = 0x1026,
  CL_DEVICE_NAME = 0x102b,
  CL_FP_CORRECTLY_ROUNDED_DIVIDE_SQRT = 1 << 7,
  CL_MEM_READ_WRITE = 1,
  CL_PROGRAM_BUILD_LOG = 0x1183,
  CL_EVENT_COMMAND_EXECUTION_STATUS = 0x11d3
};

#define ISO_OPENCL_FUNCTIONS(X)                                                                    \
  X(int32_t, GetPlatformIDs, (uint32_t, cl_handle *, uint32_t *))                                  \
  X(int32_t, GetDeviceIDs, (cl_handle, uint64_t, uint32_t, cl_handle *, uint32_t *))               \
  X(int32_t, GetDeviceInfo, (cl_handle, uint32_t, size_t, void *, size_t *))                       \
  X(cl_handle, CreateContext,                                                                      \
    (const void *, uint32_t, const cl_handle *, void *, void *, int32_t *))                        \
  X(cl_handle, CreateCommandQueue, (cl_handle, cl_handle, uint64_t, int32_t *))                    \
  X(cl_handle, CreateProgramWithSource,                                                            \
    (cl_handle, uint32_t, const char **, const size_t *, int32_t *))                               \
  X(int32_t, BuildProgram, (cl_handle, uint32_t, const cl_handle *, const char *, void *, void *)) \
  X(int32_t, GetProgramBuildInfo, (cl_handle, cl_handle, uint32_t, size_t, void *, size_t *))      \
  X(cl_handle, CreateKernel, (cl_handle, const char *, int32_t *))                                 \
  X(cl_handle, CreateBuffer, (cl_handle, uint64_t, size_t, void *, int32_t *))                     \
  X(int32_t, SetKernelArg, (cl_handle, uint32_t, size_t, const void *))                            \
  X(int32_t, EnqueueNDRangeKernel,                                                                 \
    (cl_handle, cl_handle, uint32_t, const size_t *, const size_t *, const size_t *, uint32_t,     \
     const cl_handle *, cl_handle *))                                                              \
  X(int32_t, EnqueueWriteBuffer,                                                                   \
    (cl_handle, cl_handle, uint32_t, size_t, size_t, const void *, uint32_t, const cl_handle *,    \
     cl_handle *))                                                                                 \
  X(int32_t, EnqueueReadBuffer,                                                                    \
    (cl_handle, cl_handle, uint32_t, size_t, size_t, void *, uint32_t, const cl_handle *,          \
     cl_handle *))                                                                                 \
  X(int32_t, GetEventInfo, (cl_handle, uint32_t, size_t, void *, size_t *))                        \
  X(int32_t, ReleaseEvent, (cl_handle))                                                            \
  X(int32_t, Flush, (cl_handle))                                                                   \
  X(int32_t, Finish, (cl_handle))                                                                  \
  X(int32_t, ReleaseMemObject, (cl_handle))                                                        \
  X(int32_t, ReleaseKernel, (cl_handle))                                                           \
  X(int32_t, ReleaseProgram, (cl_handle))                                                          \
  X(int32_t, ReleaseCommandQueue, (cl_handle))                                                     \
  X(int32_t, ReleaseContext, (cl_handle))

/* NOLINTNEXTLINE(bugprone-macro-parentheses): these are parts of a declaration. */
#define ISO_OPENCL_MEMBER(result, name, parameters) result(*name) parameters;

typedef struct iso_opencl {
  ISO_OPENCL_FUNCTIONS(ISO_OPENCL_MEMBER)
} iso_opencl;

/* NULL if the library, or one of its functions, is absent. */
const iso_opencl *iso_load_opencl(void);

#endif
