// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_ENERGY_MODEL_H
#define PCSMA_ENERGY_MODEL_H

// It is all inline, so that only a program which uses it needs ns-3's energy module.
#if __has_include("ns3/energy-source.h")

#include "pcsma-error.h"
#include "pcsma-net-device.h"

#include "ns3/device-energy-model.h"
#include "ns3/energy-source.h"
#include "ns3/simulator.h"

// From ns-3.42 the base classes are in this namespace, and before that in the one around it.
namespace ns3::energy
{

/**
 * @ingroup pcsma
 * Drains an EnergySource by a device's time sending, receiving and listening. The device leaves its
 * channel when the source is depleted, and returns when it is recharged.
 *
 * The medium runs without an event for each frame. So the mean current of each interval is drawn
 * during the next: the total is exact, but one interval late.
 */
class PcsmaEnergyModel : public DeviceEnergyModel
{
  public:
    static TypeId GetTypeId()
    {
        static const TypeId tid =
            TypeId("ns3::PcsmaEnergyModel").SetParent<DeviceEnergyModel>().SetGroupName("Pcsma");
        return tid;
    }

    /**
     * Make a model for @p device, which must have its channel, and append it to @p source.
     * @throws pcsma::InputError for another kind of device, a bad power, or no interval
     */
    static Ptr<PcsmaEnergyModel> Install(Ptr<NetDevice> device,
                                         Ptr<EnergySource> source,
                                         const pcsma::Powers& powers,
                                         Time interval = MilliSeconds(10))
    {
        const auto model = CreateObject<PcsmaEnergyModel>();
        model->m_device = DynamicCast<PcsmaNetDevice>(device);
        if (!model->m_device || !device->GetChannel() || !source || !interval.IsStrictlyPositive())
        {
            throw pcsma::InputError("an energy model needs a PcsmaNetDevice on a channel, a source "
                                    "and an interval above 0");
        }
        powers.Check();
        model->m_device->GetPcsmaChannel()->KeepAccounts();
        model->m_powers = powers;
        model->m_interval = interval;
        model->m_before = model->m_drawn = model->ReadJoules();
        model->SetEnergySource(source);
        source->AppendDeviceEnergyModel(model);
        Simulator::Schedule(interval, &PcsmaEnergyModel::Update, model);
        return model;
    }

    void SetEnergySource(Ptr<EnergySource> source) override
    {
        m_source = source;
    }

    /// In joules, up to the last interval's end.
    double GetTotalEnergyConsumption() const override
    {
        return m_drawn - m_before;
    }

    void HandleEnergyDepletion() override
    {
        m_device->SetPresent(false);
    }

    void HandleEnergyRecharged() override
    {
        m_device->SetPresent(true);
    }

    /// The channel keeps the device's states, and nothing depends on the energy that is left.
    void ChangeState(int /* state */) override
    {
    }

    void HandleEnergyChanged() override
    {
    }

  private:
    double DoGetCurrentA() const override
    {
        return m_amperes;
    }

    double ReadJoules() const
    {
        const Ptr<PcsmaChannel> channel = m_device->GetPcsmaChannel();
        return channel->GetAccount(m_device->GetChannelIndex()).slots.Weigh(m_powers) *
               channel->GetSlotTime().GetSeconds();
    }

    void Update()
    {
        m_source->UpdateEnergySource();
        const double joules = ReadJoules();
        m_amperes = (joules - m_drawn) / m_interval.GetSeconds() / m_source->GetSupplyVoltage();
        m_drawn = joules;
        Simulator::Schedule(m_interval, &PcsmaEnergyModel::Update, Ptr<PcsmaEnergyModel>(this));
    }

    void DoDispose() override
    {
        m_device = nullptr;
        m_source = nullptr;
    }

    Ptr<PcsmaNetDevice> m_device;
    Ptr<EnergySource> m_source;
    pcsma::Powers m_powers;
    Time m_interval;
    double m_before{0}; ///< joules in the channel's accounts at the installation
    double m_drawn{0};
    double m_amperes{0};
};

} // namespace ns3::energy

namespace ns3
{
using energy::PcsmaEnergyModel;
}

#endif

#endif // PCSMA_ENERGY_MODEL_H
