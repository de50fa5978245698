// Reuses the memory of a filter's earlier outputs for its next one. The first touch of fresh memory
// takes as long as moving a surface's points.
#ifndef IsoSight_BufferPool_h
#define IsoSight_BufferPool_h

#include <vtkDataArray.h>
#include <vtkSmartPointer.h>

namespace isosight {

class BufferPool {
public:
  BufferPool() = default;
  ~BufferPool();
  BufferPool(const BufferPool &) = delete;
  void operator=(const BufferPool &) = delete;

  // As isosight::NewArray. The memory returns to the pool when VTK frees the array, which may
  // outlive the pool.
  vtkSmartPointer<vtkDataArray> NewArray(int vtkType, int components, vtkIdType tuples,
                                         const char *name) const;
  // Frees the buffers that no array uses.
  void Clear() const;
};

} // namespace isosight

#endif
