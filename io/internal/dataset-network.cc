// SPDX-License-Identifier: GPL-2.0-only

#include "graph/wording.h"
#include "io/internal/dataset-format.h"

#include <nlohmann/json.hpp>

namespace pcsma
{

namespace
{

using nlohmann::json;

/// Lists in which null stands for what could not be measured. The last two are per flow.
constexpr std::array LABELS{std::pair{"backlog", &Sample::backlog},
                            std::pair{"delay", &Sample::delay},
                            std::pair{"flow_throughput", &Sample::flowThroughput},
                            std::pair{"flow_delay", &Sample::flowDelay}};

json
ToJson(const std::vector<LinkValue>& links)
{
    json list = json::array();
    for (const LinkValue& link : links)
    {
        list.push_back({link.from, link.to, link.value});
    }
    return list;
}

/// The library would round a fraction, and wrap a negative number.
uint32_t
ToCount(const json& value)
{
    if (!value.is_number_unsigned() || value.get<uint64_t>() > UINT32_MAX)
    {
        throw InputError("holds " + value.dump().substr(0, 20) + " where a whole number belongs");
    }
    return value.get<uint32_t>();
}

std::vector<uint32_t>
ToCounts(const json& list)
{
    std::vector<uint32_t> counts(list.size());
    boost::transform(list, counts.begin(), ToCount);
    return counts;
}

std::vector<LinkValue>
ToLinks(const json& list)
{
    std::vector<LinkValue> links;
    for (const json& link : list)
    {
        links.push_back({ToCount(link.at(0)), ToCount(link.at(1)), link.at(2).get<double>()});
    }
    return links;
}

void
ReadNetwork(const json& cell, Sample& sample)
{
    sample.frames = {ToCounts(cell.at("T")), ToCount(cell.at("collision_slots"))};
    for (const json& flow : cell.at("flows"))
    {
        const json& load = flow.at("load");
        sample.traffic.flows.push_back({ToCounts(flow.at("path")),
                                        load == "saturated" ? SATURATED_LOAD : load.get<double>(),
                                        flow.at("weight").get<double>(),
                                        Arrivals::Parse(flow.value("arrivals", "poisson"))});
    }
    sample.traffic.queue = ToCount(cell.at("queue"));
    const json& retries = cell.at("retries");
    sample.traffic.retries = retries.is_null() ? std::nullopt : std::optional(ToCount(retries));
    const auto* rule = boost::find(RULE_NAMES, cell.at("reception").get<std::string>());
    if (rule == RULE_NAMES.end())
    {
        throw InputError("names an unknown reception rule");
    }
    sample.reception = {static_cast<Reception::Rule>(rule - RULE_NAMES.begin()),
                        ToLinks(cell.at("powers")),
                        cell.at("sense_dbm").get<double>(),
                        cell.at("noise_dbm").get<double>(),
                        cell.at("sinr_db").get<double>(),
                        ToLinks(cell.at("losses"))};
    const Network network = sample.GetNetwork();
    network.Check();

    const std::size_t nFlows = network.GetFlows().size();
    for (const auto& [key, member] : LABELS)
    {
        const bool isPerFlow = StartsWith(key, "flow");
        std::vector<double>& values = sample.*member;
        for (const json& value : cell.at(key))
        {
            values.push_back(value.is_null() ? NAN : value.get<double>());
        }
        const bool isNegative = any_of(values, [](double v) { return v < 0; });
        if (isNegative ||
            (!values.empty() && values.size() != (isPerFlow ? nFlows : sample.p.size())))
        {
            throw InputError(std::string("needs one ") + key + " of at least 0 for each " +
                             (isPerFlow ? "flow" : "node"));
        }
    }
}

} // namespace

std::string
FormatNetworkCell(const Sample& sample)
{
    const auto& [graph, frames, traffic, reception] = sample.GetNetwork();
    json cell = {{"T", frames.txSlots},
                 {"collision_slots", frames.collisionSlots},
                 {"flows", json::array()},
                 {"queue", traffic.queue},
                 {"retries", traffic.retries ? json(*traffic.retries) : json()},
                 {"reception", RULE_NAMES.at(reception.rule)},
                 {"powers", ToJson(reception.powers)},
                 {"sense_dbm", reception.senseDbm},
                 {"noise_dbm", reception.noiseDbm},
                 {"sinr_db", reception.sinrDb},
                 {"losses", ToJson(reception.losses)}};
    for (const Flow& flow : traffic.flows)
    {
        const json load = std::isinf(flow.load) ? json("saturated") : json(flow.load);
        cell["flows"].push_back({{"path", flow.path}, {"load", load}, {"weight", flow.weight}});
        if (!flow.arrivals.IsPoisson())
        {
            cell["flows"].back()["arrivals"] = flow.arrivals.ToString();
        }
    }
    for (const auto& [key, member] : LABELS)
    {
        cell[key] = sample.*member;
    }
    return cell.dump();
}

void
ParseNetworkCell(std::string_view cell, Sample& sample)
{
    const auto limitDepth = [](int depth, json::parse_event_t, json&) {
        if (depth > static_cast<int>(MAX_FILE_NESTING))
        {
            throw InputError("is nested too deeply");
        }
        return true;
    };
    try
    {
        ReadNetwork(json::parse(cell, limitDepth), sample);
    }
    catch (const json::exception& error)
    {
        const std::string cause = error.what();
        throw InputError(NETWORK_HEADING + (":" + cause.substr(cause.find(']') + 1, 200)));
    }
    catch (const InputError& error)
    {
        throw InputError(NETWORK_HEADING + (": " + std::string(error.what())));
    }
}

} // namespace pcsma
