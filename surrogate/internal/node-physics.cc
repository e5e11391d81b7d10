// SPDX-License-Identifier: GPL-2.0-only

#include "node-physics.h"

#include "shapes.h"

#include <algorithm>
#include <cmath>

namespace pcsma
{

using extended::FEATURE_SHRINK;
using extended::MAX_LOG_GAIN;
using extended::SILENCE_SHRINK;

NodePhysics::Load
NodePhysics::GetLoad(double p)
{
    return {-std::log1p(-SILENCE_SHRINK * p), -std::log1p(-FEATURE_SHRINK * p)};
}

NodePhysics::Load
NodePhysics::GetLoadSlope(double p)
{
    return {SILENCE_SHRINK / (1 - SILENCE_SHRINK * p), FEATURE_SHRINK / (1 - FEATURE_SHRINK * p)};
}

NodePhysics::NodePhysics(double p, double txSlots, const Load& neighbours)
    : m_p(p),
      m_t(txSlots),
      m_neighbours(neighbours),
      m_silence(std::exp(-neighbours.exact)),
      m_cycle(1 + (m_t - 1) * (1 - (1 - p) * m_silence)),
      m_exposure(1 + (m_t - 1) * (1 - m_silence))
{
}

double
NodePhysics::GetActivity() const
{
    return m_t * m_p / (1 + m_t * m_p);
}

void
NodePhysics::GetFeatures(float* features) const
{
    const double values[extended::FEATURES] = {m_p,
                                               -std::log(1 - FEATURE_SHRINK * m_p) / 2,
                                               std::log(1 + m_t * m_p) / 2,
                                               GetActivity(),
                                               std::log(m_t) / 3,
                                               m_silence,
                                               std::log(1 + m_t * m_neighbours.feature) / 3,
                                               std::log(1 + m_t * m_p * m_silence)};
    for (double value : values)
    {
        *features++ = static_cast<float>(value);
    }
}

double
NodePhysics::Finish(double output, double shift)
{
    m_output = output;
    const double logGain =
        std::log(m_t / m_cycle) - m_neighbours.exact + output * std::log(m_exposure) + shift;
    const double gain = std::exp(std::min(logGain, MAX_LOG_GAIN));
    const double throughput = m_p * gain;
    m_byP = throughput <= 1 ? gain : 0;
    m_byLogGain = throughput <= 1 && logGain <= MAX_LOG_GAIN ? throughput : 0;
    return std::min(throughput, 1.0);
}

double
NodePhysics::GetShiftSlope() const
{
    return m_byLogGain;
}

double
NodePhysics::GetOutputSlope() const
{
    return m_byLogGain * std::log(m_exposure);
}

NodePhysics::Slopes
NodePhysics::Backward(double byThroughput,
                      const float* byFeatures,
                      float byActivity,
                      double scale) const
{
    const double byLogGain = byThroughput * m_byLogGain;
    const double byCycle = -byLogGain / m_cycle;
    const double byExposure = byLogGain * m_output / m_exposure;
    const double byOffer = scale * byFeatures[7] * m_t / (1 + m_t * m_p * m_silence); // by p Q
    const double bySilence =
        scale * byFeatures[5] + byOffer * m_p - (m_t - 1) * (byCycle * (1 - m_p) + byExposure);
    const double idle = 1 / (1 + m_t * m_p);
    const double byOwnFeatures = byFeatures[0] + byFeatures[1] * GetLoadSlope(m_p).feature / 2 +
                                 byFeatures[2] * m_t * idle / 2 +
                                 (byFeatures[3] + byActivity) * m_t * idle * idle;

    Slopes slopes;
    slopes.p =
        byThroughput * m_byP + (byCycle * (m_t - 1) + byOffer) * m_silence + scale * byOwnFeatures;
    slopes.neighbours.exact = -byLogGain - bySilence * m_silence;
    slopes.neighbours.feature = scale * byFeatures[6] * m_t / (1 + m_t * m_neighbours.feature) / 3;
    return slopes;
}

} // namespace pcsma
