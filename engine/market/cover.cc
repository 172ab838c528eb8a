#include "engine/market/cover.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace stablemate {
namespace {

constexpr int32_t kNoEdge = -1;

// Colours the edges of a bipartite multigraph whose degrees are at most
// `colours`, by swapping two colours along an alternating path when the ends of
// a new edge have no free colour in common.
class EdgeColouring {
 public:
  EdgeColouring(int32_t vertices, int32_t colours, size_t edges)
      : colours_(colours),
        words_((colours + 63) / 64),
        edge_at_(static_cast<size_t>(vertices) * colours, kNoEdge),
        free_(static_cast<size_t>(vertices) * words_, ~uint64_t{0}),
        first_free_word_(vertices) {
    ends_.reserve(edges);
    if (colours % 64 == 0) return;
    for (size_t last = words_ - 1; last < free_.size(); last += words_) {
      free_[last] = (uint64_t{1} << colours % 64) - 1;
    }
  }

  // Edges are numbered in the order in which they are added.
  void AddEdge(int32_t left, int32_t right) {
    const auto edge = static_cast<int32_t>(ends_.size());
    ends_.push_back(left ^ right);
    int32_t colour = FreeAtBoth(left, right);
    if (colour < 0) {
      colour = FreeAtBoth(left, left);
      SwapAlongPath(right, colour, FreeAtBoth(right, right));
    }
    Set(left, colour, edge);
    Set(right, colour, edge);
  }

  int32_t edge_at(int32_t vertex, int32_t colour) const {
    return edge_at_[static_cast<size_t>(vertex) * colours_ + colour];
  }

 private:
  uint64_t* FreeWords(int32_t vertex) { return &free_[vertex * words_]; }

  int32_t FreeAtBoth(int32_t a, int32_t b) {
    for (size_t word = std::max(first_free_word_[a], first_free_word_[b]);
         word < words_; ++word) {
      const uint64_t common = FreeWords(a)[word] & FreeWords(b)[word];
      if (common != 0)
        return static_cast<int32_t>(word * 64) + std::countr_zero(common);
    }
    return -1;
  }

  void Set(int32_t vertex, int32_t colour, int32_t edge) {
    edge_at_[static_cast<size_t>(vertex) * colours_ + colour] = edge;
    uint64_t* words = FreeWords(vertex);
    const uint64_t bit = uint64_t{1} << colour % 64;
    uint32_t& first = first_free_word_[vertex];
    if (edge == kNoEdge) {
      words[colour / 64] |= bit;
      first = std::min<uint32_t>(first, colour / 64);
    } else {
      words[colour / 64] &= ~bit;
      while (first < words_ && words[first] == 0) ++first;
    }
  }

  // Frees `taken` at `vertex`, where `unused` is free. The graph is bipartite,
  // so the path never reaches the new edge's other end.
  void SwapAlongPath(int32_t vertex, int32_t taken, int32_t unused) {
    while (true) {
      const int32_t onward = edge_at(vertex, taken);
      Set(vertex, taken, edge_at(vertex, unused));
      Set(vertex, unused, onward);
      if (onward == kNoEdge) return;
      vertex ^= ends_[onward];
      std::swap(taken, unused);
    }
  }

  int32_t colours_;
  size_t words_;
  std::vector<int32_t> ends_;     // By edge: the XOR of its two vertices.
  std::vector<int32_t> edge_at_;  // By vertex and colour.
  std::vector<uint64_t> free_;    // By vertex: one bit for each free colour.
  std::vector<uint32_t> first_free_word_;
};

// Assigns agents to vertices of degree at most `limit`. Agents of low degree
// share a vertex, which keeps the vertices-by-colours table linear in the
// edges. An arm of higher degree is spread over several, at most one a seat.
class VertexPacker {
 public:
  VertexPacker(const std::vector<int64_t>& degrees, int64_t limit,
               int32_t first_vertex)
      : limit_(limit), first_vertex_(first_vertex) {
    next_slot_.reserve(degrees.size());
    for (const int64_t degree : degrees) {
      if (const int64_t used = slots_ % limit;
          used != 0 && used + degree > limit)
        slots_ += limit - used;
      next_slot_.push_back(slots_);
      slots_ += degree;
    }
  }

  int32_t end_vertex() const {
    return first_vertex_ + static_cast<int32_t>((slots_ + limit_ - 1) / limit_);
  }
  int32_t NextVertex(int32_t agent) {
    return first_vertex_ + static_cast<int32_t>(next_slot_[agent]++ / limit_);
  }

 private:
  int64_t limit_;
  int32_t first_vertex_;
  int64_t slots_ = 0;
  std::vector<int64_t> next_slot_;
};

struct Degrees {
  Degrees(const Market& market, std::span<const PairId> pairs,
          std::span<const int32_t> counts)
      : players(market.num_players()), arms(market.num_arms()) {
    for (size_t i = 0; i < pairs.size(); ++i) {
      players[market.player_of(pairs[i])] += counts[i];
      arms[market.arm_of(pairs[i])] += counts[i];
      edges += counts[i];
    }
    cover_size = std::ranges::max(players);
    for (ArmId arm = 0; arm < market.num_arms(); ++arm) {
      if (arms[arm] > 0)
        cover_size =
            std::max(cover_size, (arms[arm] - 1) / market.capacity(arm) + 1);
    }
  }

  std::vector<int64_t> players;
  std::vector<int64_t> arms;
  int64_t edges = 0;
  int64_t cover_size = 0;
};

}  // namespace

int64_t CoverSize(const Market& market, std::span<const PairId> pairs,
                  std::span<const int32_t> counts) {
  return Degrees(market, pairs, counts).cover_size;
}

Cover MinimumCover(const Market& market, std::span<const PairId> pairs,
                   std::span<const int32_t> counts) {
  const Degrees degrees(market, pairs, counts);
  if (degrees.edges == 0) return {};
  const auto colours = static_cast<int32_t>(degrees.cover_size);
  VertexPacker players(degrees.players, colours, 0);
  VertexPacker arms(degrees.arms, colours, players.end_vertex());

  EdgeColouring colouring(arms.end_vertex(), colours, degrees.edges);
  std::vector<PairId> pair_of_edge;
  pair_of_edge.reserve(degrees.edges);
  for (size_t i = 0; i < pairs.size(); ++i) {
    for (int32_t copy = 0; copy < counts[i]; ++copy) {
      colouring.AddEdge(players.NextVertex(market.player_of(pairs[i])),
                        arms.NextVertex(market.arm_of(pairs[i])));
      pair_of_edge.push_back(pairs[i]);
    }
  }

  Cover cover(colours);
  for (std::vector<PairId>& matching : cover)
    matching.reserve(std::min<int64_t>(players.end_vertex(), degrees.edges));
  for (int32_t vertex = 0; vertex < players.end_vertex(); ++vertex) {
    for (int32_t colour = 0; colour < colours; ++colour) {
      const int32_t edge = colouring.edge_at(vertex, colour);
      if (edge != kNoEdge) cover[colour].push_back(pair_of_edge[edge]);
    }
  }
  return cover;
}

Matching ByPlayer(const Market& market, std::span<const PairId> pairs) {
  Matching matching(market.num_players(), kNoPair);
  for (const PairId pair : pairs) matching[market.player_of(pair)] = pair;
  return matching;
}

}  // namespace stablemate
