// SPDX-License-Identifier: GPL-2.0-only

// What all commands share: help, options, bad input, and the forms of the output.

#include "test/cli/cli-fixture.h"

#include <sstream>

namespace pcsma
{

namespace
{

class CommandLine : public CliFixture
{
  protected:
    CommandLine()
    {
        Write("chain.edges", "a b\nb c\n");
    }

    /// The commands that "pcsma --help" lists as built.
    std::vector<std::string> ListCommands() const
    {
        const std::string help = Pcsma("--help").out;
        std::istringstream lines(help.substr(help.find("Commands:\n") + 10));
        std::vector<std::string> names;
        for (std::string line; std::getline(lines, line) && !line.empty();)
        {
            if (line[2] != ' ' && line.find("not in this build") == std::string::npos)
            {
                names.push_back(line.substr(2, line.find(' ', 2) - 2));
            }
        }
        return names;
    }
};

TEST_F(CommandLine, EachCommandHasHelpWithAnExample)
{
    const std::vector<std::string> names = ListCommands();
    EXPECT_GE(names.size(), 7U);
    for (const std::string& name : names)
    {
        const Outcome help = Pcsma(name + " --help");
        EXPECT_EQ(help.status, 0) << name;
        EXPECT_EQ(help.out.find("Usage: pcsma " + name + " "), 0U) << help.out;
        EXPECT_NE(help.out.find("pcsma " + name + " ", help.out.find("\nExample:\n")),
                  std::string::npos)
            << help.out;
    }
    EXPECT_EQ(Pcsma("help solve").out, Pcsma("solve chain.edges -h").out);
}

TEST_F(CommandLine, HasAVersionAndAnOverview)
{
    EXPECT_EQ(Pcsma("--version").out, "pcsma " PCSMA_VERSION "\n");
    const Outcome bare = Pcsma("");
    EXPECT_EQ(bare.status, 2);
    EXPECT_EQ(bare.err, Pcsma("--help").out);
}

TEST_F(CommandLine, NamesAMistypedWord)
{
    const std::string solve = "solve chain.edges -p 0.1 -T 2 ";
    for (const auto& [arguments, cause] :
         std::initializer_list<std::pair<std::string, const char*>>{
             {"optimise", "unknown command 'optimise'; did you mean optimize?"},
             {"--verison", "unknown option '--verison'; did you mean --version?"},
             {solve + "--fromat=csv", "unknown option '--fromat'; did you mean --format?"},
             {solve + "--form csv", "unknown option '--form'; did you mean --format?"},
             {solve + "--xyzzy", "unknown option '--xyzzy'; --help lists the options"},
             {solve + "--format jsno", "--format takes table|csv|json, not 'jsno'"},
             {solve + "--range --format csv", "--range needs a value"},
             {solve + "--range -1", "--range must be at least 0, not -1"},
             {solve + "--range 1,000", "--range takes a number such as 2.5, not '1,000'"},
             {solve + "-T 3", "-T is given twice"},
             {solve + "0.2", "unexpected argument '0.2'"},
             {"solve chain.edges -p 0.1 -t 2", "unknown option '-t'; did you mean -T?"},
             {"solve chain.edges -p 0.1 -T", "'-T'"},
             {"solve chain.edges -p 0.1", "-T is required"},
             {"solve -p 0.1 -T 2", "GRAPH is required"},
             {"solve chain.edges -p 0.1 -T 0", "-T takes a whole number from 1 to 1000000"},
             {"solve chain.edges -p 0.1 -T 2.5", "not '2.5'"}})
    {
        ExpectRefusal(arguments, 2, cause);
    }
}

TEST_F(CommandLine, BadInputGivesOneLineAndStatusTwo)
{
    for (const std::string& name : ListCommands())
    {
        if (name != "inspect" &&
            Pcsma(name + " --help").out.find("Usage: pcsma " + name + " GRAPH") == 0)
        {
            ExpectRefusal(name + " none.edges -p 0.1 -T 2", 2, "cannot read none.edges: No such");
            ExpectRefusal(name + " chain.edges -p 1.5 -T 2", 2, "p is 1.5, outside [0, 1]");
            ExpectRefusal(name + " chain.edges -p .1,.2 -T 2", 2, "2 values, but the graph has 3");
        }
    }
    ExpectRefusal("inspect none.edges", 2, "cannot read none.edges: No such");
    ExpectRefusal("solve chain.edges -p -0.1 -T 2", 2, "p is -0.1, outside [0, 1]");
    ExpectRefusal("solve 'two\nlines' -p 0.1 -T 2", 2, "cannot read two lines");
}

TEST_F(CommandLine, ADamagedWeightsFileGivesOneLineAndStatusTwo)
{
    std::string weights = test::ReadFile(PCSMA_SOURCE_DIR "/surrogate/models/paper.safetensors");
    Write("short", weights.substr(0, weights.size() / 2));
    weights[weights.size() - 4] ^= 1;
    Write("flipped", weights);
    const std::string predict = "predict chain.edges -p 0.1 -T 2 --model ";
    ExpectRefusal(predict + "short", 2, "cut short");
    ExpectRefusal(predict + "flipped", 2, "damaged");
    ExpectRefusal(predict + "flipped", 2, "if you edited it, delete 'crc32'");
    ExpectRefusal(predict + "chain.edges", 2, "not a safetensors file");
}

TEST_F(CommandLine, ALimitGivesStatusThree)
{
    Write("huge.col", "p edge 2000000 0\n");
    ExpectRefusal("solve huge.col -p 0.1 -T 2", 3, "huge.col:1: is over the limit");
    ExpectRefusal("solve chain.edges -p 0.1 -T 2 >/dev/full", 3, "cannot write the output");
}

TEST_F(CommandLine, PassesEachFlagToTheReader)
{
    const std::string expected = Pcsma("solve chain.edges -p .1,.2,.3 -T 2 --format csv").out;
    for (const auto& [text, flags] :
         {std::pair{"a 0 0\nb 3 4\nc 6 8\n", "--range 5"},
          {"0 0 a 1\n3 4 b 1\n6 8 c 1\n", "--range=5 --columns x,y,name"},
          {"a b 1 1\nb c 1 1\n", "--input-format EDGES"},
          {"a z\na b\nb c\n", "--skip-lines 1"},
          {"a b c\n0 1 0\n0 0 1\n0 0 0\n", "--symmetrize"},
          {"a b\nb b\nb c\n", "--drop-self-loops"},
          {"\x81\x40\x82\x25\x82\x40\x83", "--encoding IBM037"}})
    {
        Write("graph", text);
        EXPECT_EQ(Pcsma("solve graph -p .1,.2,.3 -T 2 --format csv " + std::string(flags)).out,
                  expected)
            << flags;
    }
    EXPECT_EQ(Shell("cat chain.edges | \"$PCSMA\" solve - -p=.1,.2,.3 -T2 --format csv").out,
              expected);
}

/// At T = 1, a node's throughput is its p times each neighbour's 1 - p.
TEST_F(CommandLine, KeepsNamesInEachFormatAndWarningsOutOfIt)
{
    Write("graph", "from,to,w\n\"Café \"\"A\"\"\",=b,0\n");
    const std::string solve = "solve graph -p 0.5,0.25 -T 1";
    const Outcome table = Pcsma(solve);
    EXPECT_EQ(table.out.substr(0, table.out.find("\n\n")),
              "node      p     throughput\n"
              "Café \"A\"  0.5   0.375\n"
              "=b        0.25  0.125");
    EXPECT_EQ(table.err.find("pcsma: warning: graph:2: "), 0U) << table.err;

    const Outcome json = Pcsma(solve + " --format json");
    EXPECT_EQ(json.GetStrings("nodes"), (std::vector<std::string>{"Café \"A\"", "=b"}));

    const std::string csv = Pcsma(solve + " --format csv").out;
    EXPECT_NE(csv.find("\n'=b,0.25,"), std::string::npos) << csv;
    Write("p.csv", csv);
    EXPECT_EQ(Pcsma("solve graph -p p.csv -T 1 --format csv").out, csv);
}

} // namespace

} // namespace pcsma
