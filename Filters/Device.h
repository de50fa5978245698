// The OpenCL device of a filter or a display, which is open while it is wanted.
#ifndef IsoSight_Device_h
#define IsoSight_Device_h

#include "Handle.h"
#include "Reporter.h"

namespace isosight {

// The choices of Device and IsoDevice.
enum class DeviceKind { CPU, OpenCL };

class Device {
public:
  // Returns it, or null for the CPU. Throws Failure.
  iso_device *Choose(bool openCL) {
    if (!openCL)
      this->Open.reset();
    else if (!this->Open)
      this->Open = Create<iso_device>(iso_device_open, iso_default_device_options());
    return this->Open.get();
  }

  iso_device_stats GetStats() const {
    return this->Open ? iso_device_get_stats(this->Open.get()) : iso_device_stats{"", "", 0};
  }

private:
  Handle<iso_device> Open;
};

inline Diagnosis WarnOfFallback(const std::string &cause) {
  return {cause.empty() ? "" : "The CPU extracts instead, since " + cause + ".", cause};
}

} // namespace isosight

#endif
