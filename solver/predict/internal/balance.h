// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_BALANCE_H
#define PCSMA_SOLVER_BALANCE_H

#include "solver/predict/internal/fixed-point.h"
#include "solver/predict/internal/medium.h"
#include "solver/predict/internal/results.h"

#include <array>

namespace pcsma
{

/// Where one node's equations may be corrected. Each is 1 to leave them alone.
enum Knob
{
    GAIN,      ///< a factor on what its attempts achieve, which its rivals do not feel
    BLOCKING,  ///< the power of the chance that its neighbours leave it free
    SENSING,   ///< the power of the chance that murmurs do
    COLLISION, ///< the power of the chance that a frame survives its neighbours
    HIDDEN,    ///< the same for hidden terminals
    MURMUR,    ///< the same for murmurs
    REPEAT,    ///< a factor on the failures that follow from a first one
    SPREAD,    ///< a factor on the second moment of its service time
    WAIT,      ///< a factor on the time for which a frame contends, if it finds the queue empty
    N_KNOBS
};

using Knobs = std::array<Var, N_KNOBS>;

/// For each node, knobs that are all 1 but for the gain.
std::vector<Knobs> MakeKnobs(const Vars& logGains);

/// The same values, on no tape.
std::vector<Knobs> GetConstants(std::vector<Knobs> knobs);

/// @p p, moved off 0 and 1 but with its slope.
Vars MakeSafe(Vars p);

/**
 * The analytic model: the attempts of each node are those that its queue calls for, or all that
 * its p and its rivals allow. Those of all nodes settle what each one loses, and so must send
 * again, and what reaches each relay. doc/predicting.rst has the equations.
 */
class Balance
{
  public:
    /// The mean and the variance of a sum of murmurs, of which 1 is too much.
    struct Noise
    {
        Var mean;
        Var variance;
        Var logQuiet; ///< of the chance that it is less
    };

    struct Node
    {
        Var airtime;  ///< the share of slots in which it sends
        Var length;   ///< of an attempt, in the mean
        Var logRoom;  ///< see Medium
        Var logAlone; ///< of the chance that no neighbour starts with it
        Var logFree;  ///< of the chance that it is eligible, while it is not sending
        Noise noise;
        Var cycle;    ///< slots from one attempt to the next, while it has frames
        Var idle;     ///< the share of its time without one, as its attempts imply
        Var latent;   ///< its attempts times that
        Var odds;     ///< of its p
        Var frames;   ///< offered a slot, without those of its saturated flows
        Var demand;   ///< the attempts a slot that they call for
        Var load;     ///< the share of its time that they call for
        Var spread;   ///< half the second moment of the service time, over its mean squared
        Var accepted; ///< the share of them that the queue takes
        Var backlog;
        Var standing; ///< the frames a slot of each of its saturated flows
        Var round;    ///< the attempts that one frame of each takes
    };

    struct Link
    {
        Var logCollision; ///< these four are of the chance to survive, before any correction
        Var logSilence;   ///< hidden frames on air at its start
        Var logHazard;    ///< those that start during it
        Noise noise;
        Var repeats;           ///< the attempts lost to rivals met before, for each other one
        Var doomed;            ///< the share of frames that lose all their retries to those
        Vars hazards;          ///< each hidden node's part of -logHazard, for one slot
        Var success;           ///< of one attempt
        Var attempts;          ///< a frame
        Var passed;            ///< the share of frames that succeed in the end
        Var offered;           ///< frames a slot, without those of saturated flows
        uint32_t nStanding{0}; ///< the saturated flows that start on it
    };

    /// What is solved for. All of it must live until the tape has been differentiated.
    struct Inputs
    {
        const TrafficLayout* layout;
        const Frames* frames;
        const Traffic* traffic; ///< with its flows listed; null for saturated nodes' access alone
        const Vars* p;          ///< above 0 and below 1
        const std::vector<Knobs>* knobs;
        const std::vector<double>* exposure; ///< of a Calibration
    };

    /// Start from the last solution if there is one, and else from saturation.
    void Solve(Tape& tape, const Inputs& inputs, double tolerance);

    /// Make the solution of @p other the next start.
    void StartFrom(const Balance& other);

    /// The same for equal frames of @p txSlots, in which each node spends the airtime that it did.
    void StartFrom(const Balance& other, double txSlots);

    bool HasStart() const;

    /// The largest relative error left in an equation.
    double GetResidual() const;

    Results GetResults() const;

    const Var& GetAttempts(uint32_t node) const
    {
        return m_state[ATTEMPTS][node];
    }

    const std::vector<Node>& GetNodes() const
    {
        return m_nodes;
    }

    const std::vector<Link>& GetLinks() const
    {
        return m_links;
    }

  private:
    /// What may be unknown of a node. The others are 1 where nothing depends on them.
    enum Unknown
    {
        ATTEMPTS, ///< a slot
        ALONE,    ///< the share of them that do not collide
        ACCEPTED, ///< the share of the offered frames that its queue takes
        SPARE,    ///< the share of its time that those leave to its saturated flows
        N_UNKNOWNS
    };

    void ListUnknowns();
    void Saturate();

    /// Move the start to the solution. @return false if it lies outside the domain
    bool Settle(Tape& tape, double tolerance);

    void Sweep(Tape& tape, const Vars& x, Vars& image, std::vector<uint32_t>& blamed);
    void Contend(uint32_t node);
    bool HasQueues() const;
    void Deliver();
    void Receive(uint32_t link);
    void Route();
    void Queue(uint32_t node);

    /// Find the repeats of a link, and the frames that they doom.
    void Repeat(uint32_t link, const Var& harmful);
    Noise Listen(const std::vector<TrafficLayout::Murmur>& murmurs) const;
    Var GetSpread(uint32_t node) const;

    /// The mean length of the frames that @p node defers to, less their first slot.
    double GetHeldSlots(uint32_t node) const;

    Inputs m_in{};
    FixedPoint m_fixedPoint;
    Medium m_medium;
    std::vector<std::pair<Unknown, uint32_t>> m_unknowns;
    std::array<std::vector<double>, N_UNKNOWNS> m_start;
    std::array<Vars, N_UNKNOWNS> m_state;
    std::array<Vars, N_UNKNOWNS> m_next;
    std::vector<Node> m_nodes;
    std::vector<Link> m_links;
    std::vector<uint32_t> m_nStanding; ///< by node
    std::vector<bool> m_hasQueue;      ///< by node: whether any other flow passes
    Vars m_lastHop;                    ///< by flow: the frames a slot offered to its last link
};

} // namespace pcsma

#endif // PCSMA_SOLVER_BALANCE_H
