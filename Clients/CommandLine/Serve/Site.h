// What the server answers to each path.
#ifndef IsoSight_Site_h
#define IsoSight_Site_h

#include "HttpServer.h"
#include "JobQueue.h"

#include <isosight/serve.h>

#include <array>
#include <map>

namespace isosight {

class Site {
public:
  // It borrows the service, and what the guard points to. Throws Failure.
  Site(iso_service *service, const iso_series &series, const iso_opening &opening, iso_guard guard);

  // Any thread may call it.
  HttpAnswer Answer(const HttpRequest &request);

  // One thread must call it again and again. For a moment it does the work that answers wait for,
  // and then drops idle viewers.
  void Work();

private:
  HttpAnswer Route(const HttpRequest &request);
  HttpAnswer Histogram(const HttpRequest &request);
  HttpAnswer Step(const HttpRequest &request);
  HttpAnswer Leave(const HttpRequest &request);

  iso_service *Service;
  JobQueue Jobs; // all that uses the service
  iso_guard Guard;
  // The answers that never change, in each coding.
  std::map<std::string, std::array<HttpAnswer, ISO_CODING_ZSTD + 1>> Fixed;
};

} // namespace isosight

#endif
