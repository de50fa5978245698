#include "HttpServer.h"

#include "Address.h"
#include "Handle.h"

#include <civetweb.h>

namespace isosight {
namespace {

// A connection holds a thread until it times out. A browser opens up to six, and the rest are for
// those that stall.
constexpr int ThreadsPerViewer = 6;
constexpr int SpareThreads = 160;
constexpr const char *StalledMilliseconds = "5000";
constexpr const char *KeptAliveMilliseconds = "30000";

// CivetWeb tells why it cannot start only through its log, on the calling thread.
thread_local std::string FirstMessage;

std::string ReadBody(mg_connection *connection) {
  std::string body(ISO_MOST_REQUEST_BYTES + 1, '\0');
  const long long announced = mg_get_request_info(connection)->content_length;
  if (announced > ISO_MOST_REQUEST_BYTES)
    return body;
  const int size = mg_read(connection, body.data(), body.size());
  // Part of a form could be taken for another one.
  body.resize(size < 0 || size < announced ? 0 : size);
  return body;
}

// A refused request may have a body, which is not worth reading to find the next request.
void Write(mg_connection *connection, const HttpAnswer &answer) {
  const bool closes = answer.Status >= ISO_HTTP_BAD_REQUEST;
  std::string head = "HTTP/1.1 " + std::to_string(answer.Status) + " " +
                     mg_get_response_code_text(connection, answer.Status) + "\r\n" + answer.Headers;
  if (answer.Status != ISO_HTTP_NO_CONTENT)
    head += "Content-Type: " + answer.MediaType +
            "\r\nContent-Length: " + std::to_string(answer.Body.size()) + "\r\n";
  if (answer.Coding != ISO_CODING_IDENTITY)
    head += std::string("Content-Encoding: ") + iso_coding_name(answer.Coding) + "\r\n";
  head += closes ? "Connection: close\r\n\r\n" : "\r\n";
  if (std::string_view(mg_get_request_info(connection)->request_method) != "HEAD")
    head += answer.Body;
  if (mg_write(connection, head.data(), head.size()) != static_cast<int>(head.size()) || closes)
    mg_disable_connection_keep_alive(connection);
}

} // namespace

int HttpServer::OnRequest(mg_connection *connection) noexcept {
  const mg_request_info &info = *mg_get_request_info(connection);
  try {
    const HttpAnswer answer =
        static_cast<HttpServer *>(info.user_data)
            ->Answer({info.request_method, info.local_uri_raw, info.query_string,
                      mg_get_header(connection, "Host"), mg_get_header(connection, "Origin"),
                      iso_choose_coding(mg_get_header(connection, "Accept-Encoding")),
                      [=] { return ReadBody(connection); }});
    Write(connection, answer);
    return answer.Status;
  } catch (const std::exception &) {
    mg_send_http_error(connection, ISO_HTTP_UNAVAILABLE, "The server has run out of memory.");
    mg_disable_connection_keep_alive(connection);
    return ISO_HTTP_UNAVAILABLE;
  }
}

int HttpServer::OnMessage(const mg_connection * /*connection*/, const char *message) noexcept {
  if (FirstMessage.empty())
    (void)Attempt([&] { FirstMessage = message; });
  return 1;
}

HttpServer::HttpServer(const std::string &numericAddress, int port, int viewers, Handler handler)
    : Answer(std::move(handler)) {
  const std::string address = WithPort(numericAddress, port);
  const std::string threads = std::to_string(SpareThreads + ThreadsPerViewer * viewers);
  std::array options = {"listening_ports",
                        address.c_str(),
                        "num_threads",
                        threads.c_str(),
                        "request_timeout_ms",
                        StalledMilliseconds,
                        "enable_keep_alive",
                        "yes",
                        "keep_alive_timeout_ms",
                        KeptAliveMilliseconds,
                        "tcp_nodelay",
                        "1",
                        "decode_url",
                        "no",
                        static_cast<const char *>(nullptr)};
  mg_callbacks callbacks{};
  callbacks.begin_request = OnRequest;
  callbacks.log_message = OnMessage;
  mg_init_library(0);
  this->Context = mg_start(&callbacks, this, options.data());
  if (!this->Context)
    throw Failure(ISO_FILE_ERROR, "the server cannot start: " + FirstMessage);
}

HttpServer::~HttpServer() {
  mg_stop(this->Context);
}

int HttpServer::GetPort() const {
  mg_server_port port{};
  return mg_get_server_ports(this->Context, 1, &port) == 1 ? port.port : 0;
}

} // namespace isosight
