"""Prints, as JSON, what pefile makes of an executable."""

import json
import sys
from collections.abc import Iterator
from typing import Any

import pefile  # type: ignore[import-untyped]

HIGHLOW = 3


def resources(directory: Any) -> Iterator[str]:
    """The path of each resource, in the order of the file."""
    for entry in directory.entries:
        name = str(entry.name or entry.id)
        if hasattr(entry, "directory"):
            yield from (f"{name}/{rest}" for rest in resources(entry.directory))
        else:
            yield name


def describe(pe: Any) -> dict[str, object]:
    header = pe.OPTIONAL_HEADER
    tree = getattr(pe, "DIRECTORY_ENTRY_RESOURCE", None)
    config = getattr(pe, "DIRECTORY_ENTRY_LOAD_CONFIG", None)
    return {
        "checksum_is_right": pe.verify_checksum(),
        "timestamp": pe.FILE_HEADER.TimeDateStamp,
        "aslr": header.IMAGE_DLLCHARACTERISTICS_DYNAMIC_BASE,
        "nx": header.IMAGE_DLLCHARACTERISTICS_NX_COMPAT,
        "subsystem": [header.Subsystem, header.MajorSubsystemVersion, header.MinorSubsystemVersion],
        "stack": header.SizeOfStackReserve,
        "cookie": config and pe.get_dword_at_rva(config.struct.SecurityCookie - header.ImageBase),
        "imports": [
            [library.dll.decode(), [symbol.name.decode() for symbol in library.imports]]
            for library in getattr(pe, "DIRECTORY_ENTRY_IMPORT", [])
        ],
        "resources": list(resources(tree)) if tree else [],
        "version": {
            key.decode(): value.decode()
            for infos in getattr(pe, "FileInfo", [])
            for info in infos
            for table in getattr(info, "StringTable", [])
            for key, value in table.entries.items()
        },
        "warnings": pe.get_warnings(),
    }


def rebased(pe: Any, base: int) -> bytes:
    """The file after its relocations are applied for another base."""
    data = bytearray(pe.__data__)
    for block in pe.DIRECTORY_ENTRY_BASERELOC:
        for entry in block.entries:
            if entry.type == HIGHLOW:
                at = pe.get_offset_from_rva(entry.rva)
                address = pe.get_dword_at_rva(entry.rva) - pe.OPTIONAL_HEADER.ImageBase + base
                data[at : at + 4] = address.to_bytes(4, "little")
    at = pe.OPTIONAL_HEADER.get_field_absolute_offset("ImageBase")
    data[at : at + 4] = base.to_bytes(4, "little")
    return bytes(data)


def main() -> None:
    """With a second file name and an address, also writes a copy that loads there."""
    pe = pefile.PE(sys.argv[1])
    print(json.dumps(describe(pe)))
    if len(sys.argv) > 2:
        with open(sys.argv[2], "wb") as copy:
            copy.write(rebased(pe, int(sys.argv[3], 0)))


if __name__ == "__main__":
    main()
