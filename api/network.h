// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_API_NETWORK_H
#define PCSMA_API_NETWORK_H

#include "api/command.h"
#include "pcsma-graph-file.h"
#include "pcsma-radio.h"

/// @file
/// The options that describe a graph or a network, and its reading.

namespace pcsma
{

/// An option that takes one number, a comma list in node order, or a file with this column.
struct ValuesOption : Option
{
    ValuesOption(OptionGroup* owner,
                 const std::string& spelling,
                 std::string helpText,
                 NodeColumn nodeColumn)
        : Option(owner, spelling, std::move(helpText)),
          column(nodeColumn)
    {
    }

    NodeColumn column;
};

/// What a graph file cannot say for itself.
struct FileOptions : OptionGroup
{
    explicit FileOptions(OptionGroup* owner);

    GraphFileOptions Get() const;

    /// The names of the formats, as a choice.
    static std::string ListFormats();

    NumberOption range{
        this,
        "--range R",
        "read positions, and join nodes at most R apart (in metres, for latitude and longitude)",
        {0}};
    NumberOption minLink{this,
                         "--min-link X",
                         "keep the links whose weight, such as RSSI or delivery, is at least X"};
    NumberOption maxLink{this,
                         "--max-link X",
                         "keep the links whose weight, such as loss or distance, is at most X"};
    Option format{this, "--input-format " + ListFormats(), "how the file holds the graph", "auto"};
    Option columns{
        this,
        "--columns LIST",
        "what a table's columns hold: name,-,x,y from the left, or x=east,y=north by heading"};
    CountOption skipLines{this,
                          "--skip-lines N",
                          "the number of title lines above a table, when it cannot be told",
                          {0, MAX_FILE_BYTES}};
    Option encoding{this,
                    "--encoding NAME",
                    "the code page of files that are not Unicode, such as windows-1252"};
    Option symmetrize{this,
                      "--symmetrize",
                      "in an asymmetric matrix, join nodes of which either hears the other"};
    Option dropSelfLoops{this, "--drop-self-loops", "ignore edges from a node to itself"};
};

/// A request about a graph.
struct GraphRequest : Request
{
    GraphRequest();

    GraphFile ReadGraph(bool isSinr = false) const;

    /// The graph's file from its start, however often it is asked for, even if it is a pipe.
    std::unique_ptr<std::istream> Open() const;

    /// Whether the graph is a list or a matrix of edges, with neither positions nor powers.
    bool HasEdgesAlone() const;

    /// @param equal what else a value of 1 is, as ", 0.2 frames/slot"
    std::vector<Flow> ReadFlows(const Option& option,
                                const Graph& graph,
                                const std::string& equal = "") const;
    std::vector<double> ReadValues(const ValuesOption& option,
                                   const Graph& graph,
                                   const std::string& equal = "") const;

    /// As values of another @p column than the option's own.
    std::vector<double> ReadValues(const Option& option,
                                   NodeColumn column,
                                   const Graph& graph,
                                   const std::string& equal = "") const;

    /// @p unit with the quantities that the request makes equal to it, as for NodeColumn::unit.
    virtual std::string ListEqual(std::string_view unit) const;

    /// As ReadValues(), but none if the option is not given.
    std::vector<double> FindValues(const ValuesOption& option, const Graph& graph) const;

    Option operand{
        this,
        "GRAPH",
        "the conflict graph: a list of edges or neighbours, a matrix, GraphML, GML, DOT, JSON, "
        "DIMACS, or positions with --range; gzip is unpacked"};
    FileOptions file{this};

  private:
    GraphFile ReadGraph(const GraphFileOptions& options) const;

    mutable std::optional<std::string> m_piped; ///< the graph, if it is to be read twice
};

/// A request about a Network.
struct NetworkRequest : GraphRequest
{
    static constexpr NumberOption::Range DECIBELS{-500, 500};

    NetworkRequest();

    /**
     * Read and check the network.
     * @param length of every frame, in place of -T
     * @param sinrDb in place of --sinr-threshold. It makes sinr the default rule for --flows.
     */
    Network ReadNetwork(std::optional<uint32_t> length = std::nullopt,
                        std::optional<double> sinrDb = std::nullopt) const;

    Radio GetRadio() const;

    /// The network under a rule that suits 802.11, whose frames need @p sinrDb.
    Network ReadWifiNetwork(double sinrDb) const;

    /// Whether its graph and one T tell all of @p network, and no option asked about its traffic.
    bool IsPlain(const Network& network) const;

    ValuesOption p{
        this,
        "-p P",
        "the attempt probability: one number, a comma list in node order, or a CSV file with "
        "the columns node and p",
        P_COLUMN};
    ValuesOption txSlots{
        this,
        "-T N",
        "the length of a frame in slots: one number, or per node as for -p (column T)",
        TX_SLOTS_COLUMN};

    OptionGroup traffic{this, "Traffic and reception"};
    CountOption collisionSlots{
        &traffic,
        "--collision-slots C",
        "a same-slot collision holds its senders for C slots, as with RTS/CTS; without it each "
        "runs its own T",
        {1, MAX_TX_SLOTS}};
    ValuesOption load{&traffic,
                      "--load L",
                      "frames a slot times T, or saturated, or for 802.11 a rate such as "
                      "500kbps; per node as for -p (column load)",
                      LOAD_COLUMN};
    Option flows{
        &traffic,
        "--flows FILE",
        "a table of source, destination and load, and perhaps weight, arrivals and path, or a "
        "traffic matrix; nodes on no path "
        "are silent"};
    Option arrivals{
        &traffic,
        "--arrivals KIND",
        "poisson, periodic, or burst:N for bursts of N frames on average; for all flows"};
    CountOption queue{&traffic,
                      "--queue N",
                      "the frames that a node can hold",
                      {1, UINT32_MAX},
                      Traffic().queue};
    CountOption retries{&traffic,
                        "--retries N",
                        "drop a frame that has failed this many retries; by default never",
                        {0, UINT32_MAX - 1}};
    Option reception{
        &traffic,
        "--reception same-slot|hidden-terminals|sinr",
        "when a frame is lost; sinr reads GRAPH as positions, or as received powers in dBm",
        "same-slot"};

    OptionGroup sinr{&traffic};
    OptionGroup radio{&sinr}; ///< those that turn positions into powers
    NumberOption txPower{&radio,
                         "--tx-power DBM",
                         "for sinr, the power sent",
                         DECIBELS,
                         Radio().txPowerDbm};
    NumberOption referenceLoss{&radio,
                               "--reference-loss DB",
                               "for sinr, the loss at 1 m and nearer",
                               DECIBELS,
                               Radio().referenceLossDb};
    NumberOption exponent{&radio,
                          "--exponent X",
                          "for sinr, the path-loss exponent",
                          {0.1, 100},
                          Radio().exponent};
    NumberOption lossPerMetre{&radio,
                              "--loss-per-metre DB",
                              "for sinr, a loss on top of that, for walls",
                              {0, 100},
                              0};
    NumberOption senseThreshold{&sinr,
                                "--sense-threshold DBM",
                                "for sinr, the summed power at which a node defers",
                                DECIBELS,
                                Reception().senseDbm};
    NumberOption noise{&sinr,
                       "--noise DBM",
                       "for sinr, the noise power",
                       DECIBELS,
                       Reception().noiseDbm};
    NumberOption sinrThreshold{&sinr,
                               "--sinr-threshold DB",
                               "for sinr, the ratio that a frame needs",
                               DECIBELS,
                               Reception().sinrDb};

  private:
    /// The graph and the reception rule, which settles how the file is read.
    Network ReadTopology(std::optional<double> sinrDb) const;
    std::vector<uint32_t> ReadLengths(const Graph& graph) const;
};

/// Whether the user named flows, which then get a table. Broadcasts are told by node.
bool HasPaths(const Network& network);

/// The columns flow_source, flow_destination, flow_throughput and flow_delay, for AddTable().
Report ReportFlows(const Network& network,
                   const std::vector<double>& throughput,
                   const std::vector<double>& delay);

} // namespace pcsma

#endif // PCSMA_API_NETWORK_H
