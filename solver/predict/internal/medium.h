// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_MEDIUM_H
#define PCSMA_SOLVER_MEDIUM_H

#include "solver/predict/internal/layout.h"
#include "solver/predict/internal/tape.h"

namespace pcsma
{

/**
 * The product form, by cliques: how busy each one is, given the attempts a slot, a_j, of its
 * members. With I the chance that none of them is in the middle of a frame, each starts with
 * a_j / I, so that I solves one equation. The chance that none is on air is I prod (1 - a_j / I).
 * For equal frames this is exact on cliques and trees, and at T = 1.
 */
class Medium
{
  public:
    /**
     * @param attempts by node
     * @param alone by node, the share of attempts that do not collide; read for a collision length
     * @param crowded receives the members of the cliques that cannot hold so many attempts
     * @return whether there are none
     */
    bool Load(Tape& tape,
              const TrafficLayout& layout,
              const Frames& frames,
              const Vars& attempts,
              const Vars& alone,
              std::vector<uint32_t>& crowded);

    /// The logarithm of the chance that the nodes which @p terms count are all silent.
    Var GetLogSilence(const Terms& terms) const;

    /// The logarithm of a node's @p attempts over the odds with which it makes them when eligible.
    Var GetLogRoom(const Terms& terms, const Var& attempts) const;

  private:
    struct Member
    {
        double attempts;
        double held;    ///< the slots after the first for which its collisions last
        double earlier; ///< the chance that no earlier member starts
    };

    bool LoadClique(Tape& tape,
                    const std::vector<uint32_t>& clique,
                    const Vars& attempts,
                    std::size_t index);

    std::vector<double> m_held; ///< by node
    Vars m_excess;              ///< by node: airtime beyond that of as many collisions, or empty
    std::vector<Member> m_members;
    Vars m_open;       ///< by clique: I
    Vars m_logSilence; ///< by clique
};

} // namespace pcsma

#endif // PCSMA_SOLVER_MEDIUM_H
