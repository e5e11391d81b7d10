// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_NODE_PHYSICS_H
#define PCSMA_NODE_PHYSICS_H

namespace pcsma
{

/**
 * The fixed ends of the extended D-GCN at one node, with their derivatives: the features that go
 * in, and the formula that turns the network's output y into throughput,
 *
 *     T p Q / (1 + (T - 1)(1 - (1 - p) Q)) * (1 + (T - 1)(1 - Q))^y * e^shift,
 *
 * where Q is the chance that no neighbour starts, and the shift comes from a Census. With y = 0
 * that is exact in a clique. Whatever y is, it is exact for T = 1, for p = 0 and for a lone node.
 */
class NodePhysics
{
  public:
    /// What a node adds to its neighbours' sums: -log(1 - p), in two forms.
    struct Load
    {
        double exact{0};
        double feature{0};
    };

    /// Derivatives by the node's own p, and by the sum of its neighbours' loads.
    struct Slopes
    {
        double p{0};
        Load neighbours;
    };

    static Load GetLoad(double p);

    /// The derivative of GetLoad().
    static Load GetLoadSlope(double p);

    NodePhysics() = default;
    NodePhysics(double p, double txSlots, const Load& neighbours);

    /// The factor on all that the node sends: 0 at p = 0, rising towards 1.
    double GetActivity() const;

    /// Write extended::FEATURES values.
    void GetFeatures(float* features) const;

    /// Throughput for the network's output.
    double Finish(double output, double shift);

    /// After Finish(): the derivative of throughput by the shift.
    double GetShiftSlope() const;

    /// After Finish(): the derivative of throughput by the network's output.
    double GetOutputSlope() const;

    /**
     * After Finish(): carry gradients by the throughput, features and activity back to p.
     * @param scale the unit of the two gradients that come from the network
     */
    Slopes Backward(double byThroughput,
                    const float* byFeatures,
                    float byActivity,
                    double scale) const;

  private:
    double m_p{0};
    double m_t{1};
    Load m_neighbours;
    double m_silence{1};  ///< Q
    double m_cycle{1};    ///< 1 + (T - 1)(1 - (1 - p) Q)
    double m_exposure{1}; ///< 1 + (T - 1)(1 - Q)
    double m_output{0};
    double m_byP{0};       ///< the derivative of throughput by its leading factor p
    double m_byLogGain{0}; ///< the derivative of throughput by the logarithm of the rest
};

} // namespace pcsma

#endif // PCSMA_NODE_PHYSICS_H
