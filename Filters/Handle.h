// Core's objects and status codes in C++: ownership by unique_ptr, and failures as exceptions.
#ifndef IsoSight_Handle_h
#define IsoSight_Handle_h

#include <isosight/blocks.h>
#include <isosight/curvilinear.h>
#include <isosight/engine.h>
#include <isosight/image.h>
#include <isosight/import.h>
#include <isosight/mesh.h>
#include <isosight/serve.h>
#include <isosight/sieve.h>
#include <isosight/slider.h>
#include <isosight/store_writer.h>
#include <isosight/wire.h>

#include <memory>
#include <stdexcept>
#include <string>

namespace isosight {

struct Destroy {
  void operator()(iso_blocks *blocks) const { iso_blocks_destroy(blocks); }
  void operator()(iso_curvilinear *grid) const { iso_curvilinear_destroy(grid); }
  void operator()(iso_device *device) const { iso_device_close(device); }
  void operator()(iso_engine *engine) const { iso_engine_destroy(engine); }
  void operator()(iso_image *image) const { iso_image_destroy(image); }
  void operator()(iso_index *index) const { iso_index_destroy(index); }
  void operator()(iso_mesh_plan *plan) const { iso_mesh_plan_destroy(plan); }
  void operator()(iso_slider *slider) const { iso_slider_destroy(slider); }
  void operator()(iso_sieve *culler) const { iso_sieve_destroy(culler); }
  void operator()(iso_sender *sender) const { iso_sender_destroy(sender); }
  void operator()(iso_receiver *receiver) const { iso_receiver_destroy(receiver); }
  void operator()(iso_service *service) const { iso_service_destroy(service); }
  void operator()(iso_store *store) const { iso_store_close(store); }
  void operator()(iso_cursor *cursor) const { iso_cursor_destroy(cursor); }
  void operator()(iso_store_writer *writer) const { iso_store_writer_destroy(writer); }
  void operator()(iso_import *import) const { iso_import_close(import); }
  void operator()(void *memory) const { iso_free(memory); }
};

template <typename T> using Handle = std::unique_ptr<T, Destroy>;

// Never leaves the plugin: whatever ParaView calls catches it, and std::bad_alloc too.
class Failure : public std::runtime_error {
public:
  explicit Failure(iso_status status)
      : std::runtime_error(iso_status_text(status)), Status(status) {}
  Failure(iso_status status, const std::string &cause)
      : std::runtime_error(cause), Status(status) {}
  iso_status Status;
};

inline void Check(iso_status status) {
  if (status != ISO_OK)
    throw Failure(status);
}

inline void Check(iso_status status, const iso_error &error) {
  if (status != ISO_OK)
    throw *error.text ? Failure(status, error.text) : Failure(status);
}

// Calls a function like iso_engine_create, whose last parameter receives the new object.
template <typename T, typename... Parameters, typename... Arguments>
Handle<T> Create(iso_status (*create)(Parameters...), Arguments... arguments) {
  T *made = nullptr;
  Check(create(arguments..., &made));
  return Handle<T>(made);
}

// Runs the work, and returns why it could not finish.
template <typename Work> iso_status Attempt(Work &&work) {
  try {
    work();
    return ISO_OK;
  } catch (const Failure &failure) {
    return failure.Status;
  } catch (const std::bad_alloc &) {
    return ISO_OUT_OF_MEMORY;
  }
}

// The same, as a message for the user, which is empty if the work finished.
template <typename Work> std::string CauseOfFailure(Work &&work) {
  try {
    work();
    return {};
  } catch (const Failure &failure) {
    return failure.what();
  } catch (const std::bad_alloc &) {
    return iso_status_text(ISO_OUT_OF_MEMORY);
  }
}

} // namespace isosight

#endif
