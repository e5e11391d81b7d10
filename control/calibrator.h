// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CONTROL_CALIBRATOR_H
#define PCSMA_CONTROL_CALIBRATOR_H

#include "control/pooled-ratio.h"
#include "pcsma-observation.h"
#include "pcsma-predictor.h"

#include <map>

namespace pcsma::control
{

/**
 * Scales a model to agree with what the devices measure. It keeps two ratios of the measured to
 * the predicted: each link's successes for the same attempts, and each node's attempts for the same
 * backlog.
 */
class Calibrator
{
  public:
    /**
     * Learn from the devices' counters over @p slots, which lasted @p seconds.
     * @param devices empty to learn nothing, and only follow the model
     * @param predictor as Correct() left it, and just evaluated at the devices' p
     * @param model the result of that
     */
    void Compare(const std::vector<DeviceReport>& devices,
                 double slots,
                 double seconds,
                 const Predictor& predictor,
                 const Prediction& model);

    /// Give @p network its links' losses. @return the calibration for a predictor of it
    const Calibration& Correct(Network& network);

    /// @param predicted the successes that the uncorrected model expected of the same attempts
    void AddSuccesses(Edge link, double measured, double predicted, double seconds);

    /// The factor on a link's chance of success. It is exactly 1 within @p doubt standard errors.
    double GetDelivery(Edge link, double doubt = 2) const;

    /// Write a CSV file of `sender,receiver,measured,predicted`. See the manual.
    void Save(const std::string& path) const;

    /// Replace all with such a file. @throws InputError, and then changes nothing
    void Load(const std::string& path);

  private:
    struct Link
    {
        double success{1}; ///< by the uncorrected model, at the last Compare()
        double loss{0};    ///< as given to the predictor
    };

    double GetFactor(Edge key, double doubt) const;

    std::map<Edge, PooledRatio> m_ratios; ///< A node's attempts are under its link to itself.
    std::map<Edge, Link> m_links;         ///< of the network that was last corrected
    Calibration m_calibration;
};

} // namespace pcsma::control

#endif // PCSMA_CONTROL_CALIBRATOR_H
