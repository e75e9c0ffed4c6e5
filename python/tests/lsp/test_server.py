import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

pytestmark = pytest.mark.asyncio

WARRIOR = ";redcode\r\n;assert 1\r\nstep equ 2*1522\r\ntop add #step, bomb ; é😀\r\n jmp top\r\n"
HEADER = ":square ; ( n -- n*n )\n  dup mull ret\n:show pushp putl call ret\n"
UNIT = """import "stdlib.chloreh" import "io.chloreh"
import "lib/my é.chloreh"
:main / 😀 / pushl 7 pushp square call pushp show call hlt
"""
SHAPES = "type point { int x; int y; }\n// How many.\nconst COUNT = 2 + 1;\n"
PROGRAM = """application CUI;
library console;
include "shapes é.frame";
point[COUNT] corners;
frame width(point p); int result;
begin
  /* 😀 */ result := p.x; return(result);
end;
begin
  println("é😀"); corners[0].x := width(corners[1]);
end.
"""


async def test_diagnostics_follow_the_typing(editor):
    editor.open("a.red", WARRIOR)
    [error] = await editor.diagnostics("a.red")
    assert (error.code, error.range) == ("undefined-label", editor.range("a.red", "|bomb|"))
    editor.edit("a.red", "jmp top\r\n||", "bomb dat 0\r\nbomb dat 1\r\n")
    [warning] = await editor.diagnostics("a.red")
    assert warning.severity == types.DiagnosticSeverity.Warning
    assert warning.related_information[0].location.range == editor.range("a.red", "|bomb| dat 0")
    editor.edit("a.red", "|bomb dat 1|", "jmp tpo")
    assert "help: did you mean `top`?" in (await editor.diagnostics("a.red"))[0].message
    editor.close("a.red")
    assert await editor.codes("a.red") == []


async def test_redcode_hover(editor):
    editor.open("warrior", WARRIOR + "bomb dat 0", "redcode")
    text = await editor.hover("warrior", "#|step|")
    assert "Value: 3044" in text and "ADD.AB #3044, $2" in text
    assert {"step", "bomb", "MOV", "CORESIZE"} <= set(await editor.completions("warrior", "#||s"))


@pytest.mark.options(preset="tiny", dialect="0.9.2")
async def test_redcode_settings(editor):
    editor.open("a.red", ";assert CORESIZE == 800\n;assert VERSION == 92\ndat 0")
    editor.open("b.red", ";redcode-nano\n;assert CORESIZE == 80\ndat 0")
    editor.open("c.red", ";assert CORESIZE == 8000\ndat 0")
    assert await editor.codes("a.red") == await editor.codes("b.red") == []
    assert len(await editor.codes("c.red")) == 1


async def test_chlore_across_an_import(editor):
    header = "lib/my é.chloreh"
    editor.save(header, HEADER)
    editor.open("a.chlore", UNIT)
    assert await editor.codes("a.chlore") == []
    assert "square ( n -- n*n )" in await editor.hover("a.chlore", "|square|")
    found = await editor.ask("definition", "a.chlore", "|square|")
    editor.open(header, HEADER)
    assert (found.uri, found.range) == (editor.uri(header), editor.range(header, "|square|"))
    assert (await editor.ask("definition", "a.chlore", "|lib|/my")).uri == editor.uri(header)
    assert await editor.codes(header) == []
    assert "putl ( n -- )" in await editor.hover(header, "|putl|")

    editor.edit(header, "|square|", "cube")
    [error] = await editor.diagnostics("a.chlore")
    assert (error.code, error.range) == ("undefined-symbol", editor.range("a.chlore", "|square|"))
    editor.close(header)
    assert await editor.codes("a.chlore") == []


async def test_a_part_that_is_opened_alone_is_no_program(editor):
    editor.open("a.chloreh", ":twice dup addl ret")
    editor.open("shapes.frame", SHAPES)
    assert await editor.codes("a.chloreh") == await editor.codes("shapes.frame") == []
    editor.edit("shapes.frame", "|int| y", "real")
    assert await editor.codes("shapes.frame") == ["undefined-name"]


async def test_an_include_need_not_be_saved(editor):
    editor.open("a.frame", PROGRAM)
    assert await editor.codes("a.frame") == ["missing-file"]
    assert "int result" in await editor.hover("a.frame", "|result| :=")
    editor.open("shapes é.frame", SHAPES)
    assert await editor.codes("a.frame") == []
    assert "Size: 24 bytes" in await editor.hover("a.frame", "|corners|[0]")
    assert "frame width(point p)" in await editor.hover("a.frame", "|width|(c")
    assert "frame println(ptr text)" in await editor.hover("a.frame", "|println|")
    text = await editor.hover("a.frame", "|COUNT|")
    assert "const COUNT = 3" in text and "How many." in text


async def test_errors_in_a_closed_include_come_and_go(editor):
    editor.save("part.frame", "const A = B;")
    editor.open("a.frame", 'application CUI; include "part.frame"; begin end.')
    assert await editor.codes("part.frame") == ["undefined-name"]
    editor.edit("a.frame", "||begin", "const B = 1; ")
    assert await editor.codes("part.frame") == []


async def test_references_and_rename_reach_closed_programs(editor):
    other = 'application CUI; include "../shapes é.frame"; point q; int x; begin q.x := x; end.'
    editor.texts["more/b.frame"] = other
    editor.save("more/b.frame", other)
    editor.save("shapes é.frame", SHAPES)
    editor.texts["shapes é.frame"] = SHAPES
    editor.open("a.frame", PROGRAM)
    places = [
        ("a.frame", "p.|x|"),
        ("a.frame", "].|x|"),
        ("more/b.frame", "q.|x|"),
        ("shapes é.frame", "int |x|"),
    ]
    expected = [(editor.uri(name), editor.range(name, marked)) for name, marked in places]
    for wanted, count in [(True, 4), (False, 3)]:
        found = await editor.ask("references", *places[0], context=types.ReferenceContext(wanted))
        assert [(each.uri, each.range) for each in found] == expected[:count]
    assert (await editor.ask("prepareRename", *places[0])).range == expected[0][1]
    changes = (await editor.ask("rename", *places[0], new_name="left")).changes
    assert [(uri, edit.range) for uri, edits in changes.items() for edit in edits] == expected

    for marked, name, reason in [
        ("p.|x|", "y", "already defined"),
        ("|width|", "while", "keyword"),
        ("|width|", "2wide", "not a name"),
        ("|width|", "println", "built in"),
        ("|println|", "say", "built in"),
        ("|COUNT|", "q", "clash with another name in `b.frame`"),
    ]:
        with pytest.raises(JsonRpcException, match=reason):
            await editor.ask("rename", "a.frame", marked, new_name=name)


async def test_completion_and_symbols_of_half_written_text(editor):
    editor.save("shapes é.frame", SHAPES)
    editor.open("a.frame", PROGRAM)
    editor.edit("a.frame", "p.|x;|", "")
    assert await editor.completions("a.frame", "p.|| ret") == ["x", "y"]
    inside = set(await editor.completions("a.frame", ":= ||p."))
    outside = set(await editor.completions("a.frame", ":= ||width"))
    assert {"corners", "COUNT", "println", "while"} <= outside
    assert inside - outside == {"p", "result"}
    corners, width = await editor.ask("documentSymbol", "a.frame")
    assert (corners.name, width.kind) == ("corners", types.SymbolKind.Function)
    assert [child.name for child in width.children] == ["p", "result"]


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        (
            "a.red",
            "\ufefftop mov.i #1, top ; 😀",
            "top:function mov:keyword i:modifier #:operator 1:number top:function ; 😀:comment",
        ),
        (
            "a.chlore",
            '/ é\n😀 / :main pushp "😀" sizeof i',
            "/ é:comment 😀 /:comment main:function "
            'pushp:keyword "😀":string sizeof:keyword i:type',
        ),
        (
            "a.frame",
            "/*😀*/ type t { int type; }\r\nt v;",
            "/*😀*/:comment type:keyword t:struct int:type type:property t:struct v:variable",
        ),
    ],
)
async def test_semantic_tokens(editor, name, text, expected):
    editor.open(name, text)
    data = (await editor.ask("semanticTokens/full", name)).data
    legend = editor.offers.semantic_tokens_provider.legend.token_types
    lines = [line.encode("utf-16-le") for line in text.splitlines()]
    line, column, found = 0, 0, []
    for at in range(0, len(data), 5):
        down, across, length, kind, _ = data[at : at + 5]
        line, column = line + down, across + (0 if down else column)
        token = lines[line][2 * column : 2 * (column + length)].decode("utf-16-le")
        found.append(f"{token}:{legend[kind]}")
    assert " ".join(found) == expected
