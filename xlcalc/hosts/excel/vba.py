"""The VBA of the add-in, generated from the catalogue."""

import re
from collections.abc import Iterable

from xlcalc.functions.declaration import Function

UDF_MODULE = "xlcalc.hosts.excel.addin_udfs"

# The reserved identifiers of the VBA language specification, 3.3.5.2; and "caller", which is
# xlwings' own.
_RESERVED_WORDS = """
abs addressof and any array as attribute boolean byref byte byval call caller case cbool cbyte
ccur cdate cdbl cdec cdecl cint circle clng clnglng clngptr close const csng cstr currency cvar
cverr date debug decimal declare defbool defbyte defcur defdate defdbl defdec defint deflng
deflnglng deflngptr defobj defsng defstr defvar dim do doevents double each else elseif empty
end endif enum eqv erase event exit false fix for friend function get global gosub goto if imp
implements in input inputb int integer is lbound len lenb let like lineinput lock long longlong
longptr loop lset me mod new next not nothing null on open option optional or paramarray
preserve print private pset public put raiseevent redim rem resume return rset scale seek select
set sgn shared single spc static stop string sub tab then to true type typeof ubound unlock
until variant wend while with withevents write xor
"""
_RESERVED = frozenset(_RESERVED_WORDS.split())

BRIDGE = f"""Option Explicit
Option Private Module

' Python answers with a Long only to name an error: its numbers are all Doubles.
Public Function XlcalcCall(ByVal functionName As String, ByVal given As Variant) As Variant
    Dim answer As Variant
    On Error GoTo unanswered
    answer = XLPy.CallUDF("{UDF_MODULE}", functionName, given, ThisWorkbook, Application.Caller)
    If VarType(answer) = vbLong Then
        XlcalcCall = CVErr(answer)
    Else
        XlcalcCall = answer
    End If
    Exit Function
unanswered:
    XlcalcCall = CVErr(xlErrNA)
End Function

' Value2 keeps every digit of cells that are formatted as currency or as dates.
Public Function XlcalcValue(Optional given As Variant) As Variant
    If IsMissing(given) Then
        XlcalcValue = Empty
    ElseIf Not IsObject(given) Then
        XlcalcValue = given
    ElseIf given.Areas.Count = 1 Then
        XlcalcValue = UsedPart(given).Value2
    Else
        XlcalcValue = JoinedAreas(given)
    End If
End Function

Private Function UsedPart(ByVal block As Object) As Object
    Dim height As Long, lastRow As Long
    height = block.Rows.Count
    If height > 65536 Then
        lastRow = block.Worksheet.UsedRange.Row + block.Worksheet.UsedRange.Rows.Count - 1
        If lastRow - block.Row + 1 < height Then height = lastRow - block.Row + 1
        If height < 1 Then height = 1
    End If
    Set UsedPart = block.Resize(height, block.Columns.Count)
End Function

' Value2 of a union would give its first area alone.
Private Function JoinedAreas(ByVal blocks As Object) As Variant
    Dim joined() As Variant, block As Object, one As Object, filled As Long
    For Each block In blocks.Areas
        ReDim Preserve joined(0 To filled + UsedPart(block).Cells.Count - 1)
        For Each one In UsedPart(block).Cells
            joined(filled) = one.Value2
            filled = filled + 1
        Next one
    Next block
    JoinedAreas = joined
End Function
"""

WORKBOOK_EVENTS = """Option Explicit

Private WithEvents host As Application

Private Sub Workbook_Open()
    Set host = Application
    Describe
End Sub

Private Sub host_WorkbookActivate(ByVal Wb As Workbook)
    Describe
End Sub

' Excel refuses MacroOptions while no workbook is open, so this is tried until it succeeds.
Private Sub Describe()
    On Error GoTo later
    XlcalcRegisterHelp
    ThisWorkbook.Saved = True
    Set host = Nothing
later:
End Sub
"""


def check_names(function: Function) -> None:
    """xlwings puts argument names into VBA unchecked, and one bad name stops the whole add-in."""
    taken = {function.name.lower(), "xlcalccall", "xlcalcvalue"}
    for argument in function.arguments:
        name = argument.name.lower()
        if name in _RESERVED or name in taken or not re.fullmatch(r"[a-z][a-z0-9_]{0,254}", name):
            raise ValueError(f"{function.name}: VBA forbids the argument name {argument.name}")
        taken.add(name)


def literal(text: str) -> str:
    """A VBA expression for the text, in ASCII, so that no code page can change it."""
    units = text.encode("utf-16-le")
    characters = "".join(chr(units[i] + 256 * units[i + 1]) for i in range(0, len(units), 2))
    runs = re.findall(r"[ -~]+|.", characters, re.DOTALL)
    quoted = (
        '"' + r.replace('"', '""') + '"' if " " <= r[0] <= "~" else f"ChrW({ord(r)})" for r in runs
    )
    return " & ".join(quoted) or '""'


def wrappers(functions: Iterable[Function]) -> str:
    lines = ["Option Explicit"]
    for function in functions:
        check_names(function)
        name = function.name
        declared = (f"{'Optional ' * a.optional}{a.name} As Variant" for a in function.arguments)
        passed = ", ".join(f"XlcalcValue({argument.name})" for argument in function.arguments)
        lines += [
            "",
            f"Public Function {name}({', '.join(declared)}) As Variant",
            f'    {name} = XlcalcCall("{name}", Array({passed}))',
            "End Function",
        ]
    return "\n".join([*lines, ""])


def help_registration(functions: Iterable[Function]) -> str:
    lines = ["Option Explicit", "Option Private Module", "", "Public Sub XlcalcRegisterHelp()"]
    for function in functions:
        options = [
            f'Macro:="{function.name}"',
            'Category:="xlcalc"',
            f"Description:={literal(function.help)}",
        ]
        if function.arguments:
            texts = ", _\n            ".join(literal(a.help) for a in function.arguments)
            options.append(f"ArgumentDescriptions:=Array({texts})")
        lines.append("    Application.MacroOptions " + ", _\n        ".join(options))
    return "\n".join([*lines, "End Sub", ""])


def settings(interpreter: str) -> str:
    """In place of xlwings' GetConfig, by which any open workbook could name a program to run."""
    pieces = (literal(interpreter[start : start + 40]) for start in range(0, len(interpreter), 40))
    lines = [
        "Option Explicit",
        "Option Private Module",
        "",
        'Public Function GetConfig(configKey As String, Optional fallback As String = "", _',
        '        Optional source As String = "") As Variant',
        "    Dim chosen As String",
        "    Select Case configKey",
        '        Case "INTERPRETER_WIN"',
        *(f"            chosen = chosen & {piece}" for piece in pieces),
        '        Case "ADD_WORKBOOK_TO_PYTHONPATH"',
        '            chosen = "false"',
        "        Case Else",
        "            chosen = fallback",
        "    End Select",
        "    GetConfig = chosen",
        "End Function",
        "",
    ]
    return "\n".join(lines)
