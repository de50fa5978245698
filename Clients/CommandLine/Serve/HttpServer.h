// The one place that uses CivetWeb. It reads requests and writes answers, on a thread for each
// connection, and never touches a file.
#ifndef IsoSight_HttpServer_h
#define IsoSight_HttpServer_h

#include <isosight/http.h>

#include <functional>
#include <string>

struct mg_connection;
struct mg_context;

namespace isosight {

// What is absent is null.
struct HttpRequest {
  std::string Method;
  const char *Path;
  const char *Query;
  const char *Host;
  const char *Origin;
  iso_coding Coding;
  // Gives at most one byte more than a request may have, so that a parser can refuse it.
  std::function<std::string()> ReadBody;
};

struct HttpAnswer {
  iso_http_status Status = ISO_HTTP_OK;
  std::string MediaType;
  std::string Body;
  iso_coding Coding = ISO_CODING_IDENTITY;
  std::string Headers; // further lines, each with its end
};

class HttpServer {
public:
  using Handler = std::function<HttpAnswer(const HttpRequest &)>;

  // Port 0 takes a free one. Throws Failure.
  HttpServer(const std::string &numericAddress, int port, int viewers, Handler handler);
  ~HttpServer();
  HttpServer(const HttpServer &) = delete;
  void operator=(const HttpServer &) = delete;

  int GetPort() const;

private:
  static int OnRequest(mg_connection *connection) noexcept;
  static int OnMessage(const mg_connection *connection, const char *message) noexcept;

  Handler Answer;
  mg_context *Context = nullptr;
};

} // namespace isosight

#endif
