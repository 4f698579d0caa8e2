from bannerd.daemon.cli.output import print_table


def test_a_table_of_thousands_of_rows_has_one_aligned_line_for_each(capsys):
    print_table(["deal", "worth", "reason"], [("寿司", 5, None), *[("[b]mill\n", 1200, "No room.")] * 2000])
    header, first, *others = capsys.readouterr().out.splitlines()
    assert header == "deal       worth   reason"
    assert first == "寿司           5"
    assert others == ["[b]mill     1200   No room."] * 2000
