// Messages between ranks, at most one to and from each peer at a time. All ranks take part in each
// exchange, also those without a message.
#pragma once

#include <aderz4/core/ranks/bytes.hpp>
#include <aderz4/core/ranks/communicator.hpp>
#include <aderz4/core/ranks/transport.hpp>

#include <algorithm>
#include <cstdint>
#include <map>
#include <span>
#include <utility>
#include <vector>

namespace aderz4::detail {

/// One exchange. A rank that fails before it has sent its messages sends them empty, so that its
/// peers neither wait nor use them.
class Exchange {
 public:
  /// `work(exchange)` runs meanwhile. It must have filled `out` when it first calls `advance`, or
  /// else when it returns.
  static void run(const Communicator& ranks, std::span<const Message> out,
                  std::span<const Message> in, const auto& work) {
    roll_call(ranks.transport());
    Exchange exchange(ranks, out, in);
    try {
      work(exchange);
    } catch (...) {
      exchange.finish(false);
      share_failure(ranks.transport());
    }
    if (!exchange.finish(true)) {
      roll_call(ranks.transport());  // throws that peer's exception
    }
  }

  /// Sends the messages, or lets them move on. Only the thread that called `run` may.
  void advance() {
    if (transport_ != nullptr && std::exchange(is_sent_, true)) {
      transport_->poll();
    } else if (transport_ != nullptr) {
      transport_->post(out_, in_, true);
    }
  }

 private:
  Exchange(const Communicator& ranks, std::span<const Message> out, std::span<const Message> in)
      : transport_(ranks.size() > 1 ? ranks.transport() : nullptr), out_(out), in_(in) {}

  bool finish(bool is_whole) {
    if (transport_ != nullptr && !is_sent_) {
      transport_->post(out_, in_, is_whole);
    }
    return transport_ == nullptr || transport_->wait();
  }

  Transport* transport_;
  std::span<const Message> out_;
  std::span<const Message> in_;
  bool is_sent_ = false;
};

/// The items that go to a peer, and those that come from it, in an order on which both agree.
struct Route {
  std::vector<int> out;
  std::vector<int> in;
};

/// The route to each peer.
using Routes = std::map<int, Route>;

inline Routes reversed(Routes routes) {
  for (auto& entry : routes) {
    std::swap(entry.second.out, entry.second.in);
  }
  return routes;
}

/// Keeps some items of the routes. Both ends must keep the same ones.
Routes filtered(Routes routes, const auto& keeps_out, const auto& keeps_in) {
  for (auto& entry : routes) {
    std::erase_if(entry.second.out, [&](int item) { return !keeps_out(item); });
    std::erase_if(entry.second.in, [&](int item) { return !keeps_in(item); });
  }
  return routes;
}

/// Each item is `width` values: `write(item, T*)` gives them, and `read(item, const T*)` takes
/// them. `work(exchange)` runs while they travel.
template <class T>
void exchange_items(const Communicator& ranks, const Routes& routes, std::size_t width,
                    const auto& write, const auto& read, const auto& work) {
  std::vector<std::vector<T>> buffers;
  std::vector<Message> out;
  std::vector<Message> in;
  const auto add = [&](int peer, const std::vector<int>& items, std::vector<Message>& messages) {
    const std::span<T> values = buffers.emplace_back(items.size() * width);
    messages.push_back({peer, std::as_writable_bytes(values)});
  };
  for (const auto& [peer, route] : routes) {
    add(peer, route.in, in);
    add(peer, route.out, out);
    for (std::size_t k = 0; k < route.out.size(); ++k) {
      write(route.out[k], &buffers.back()[k * width]);
    }
  }
  Exchange::run(ranks, out, in, [&](Exchange& exchange) {
    exchange.advance();
    work(exchange);
  });
  for (std::size_t m = 0; m < in.size(); ++m) {
    const std::vector<int>& items = routes.at(in[m].peer).in;
    for (std::size_t k = 0; k < items.size(); ++k) {
      read(items[k], &std::as_const(buffers[2 * m])[k * width]);
    }
  }
}

template <class T>
void exchange_items(const Communicator& ranks, const Routes& routes, std::size_t width,
                    const auto& write, const auto& read) {
  exchange_items<T>(ranks, routes, width, write, read, [](Exchange& /*exchange*/) {});
}

/// The entries of the items that come in are replaced by the senders'.
template <class T>
void exchange_entries(const Communicator& ranks, const Routes& routes, std::vector<T>& entries) {
  exchange_items<T>(
      ranks, routes, 1, [&](int item, T* value) { *value = entries[item]; },
      [&](int item, const T* value) { entries[item] = *value; });
}

/// The bytes for each peer, or from it.
using Parcels = std::map<int, Bytes>;

/// Sends parcels to other ranks, which need not expect them, and gives those that came.
template <class = CompiledOnce>
Parcels deliver(const Communicator& ranks, Parcels&& parcels) {
  Parcels arrived;
  if (ranks.size() == 1) {
    return arrived;
  }
  std::vector<std::int64_t> sizes(ranks.size());
  std::vector<Message> out;
  for (auto& [peer, bytes] : parcels) {
    sizes[peer] = std::ssize(bytes);
    out.push_back({peer, std::as_writable_bytes(std::span(bytes))});
  }
  roll_call(ranks.transport());
  ranks.transport()->transpose(sizes);
  std::vector<Message> in;
  for (int peer = 0; peer < ranks.size(); ++peer) {
    if (sizes[peer] > 0) {
      arrived[peer].resize(sizes[peer]);
      in.push_back({peer, std::as_writable_bytes(std::span(arrived[peer]))});
    }
  }
  Exchange::run(ranks, out, in, [](Exchange& /*exchange*/) {});
  return arrived;
}

}  // namespace aderz4::detail
