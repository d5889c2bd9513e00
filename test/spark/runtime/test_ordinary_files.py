"""Real files from government portals give the figures that were worked out without Spark."""

import json
import re
from decimal import Decimal

import pytest
from medallion_runtime.listing import list_deliveries
from medallion_runtime.readers import Intake
from medallion_runtime.stages import apply_stages, keep
from public_data import shared

MONEY = "decimal(18,2)"
BRAZILIAN = {"decimal": ",", "dates": "dd/MM/yyyy"}


def named(kind, field):
    return {"type": kind, "from": field}


# Each file's options, its columns, and SQL for the checks that expected.md lists for it.
FILES = {
    "bcb_selic_2023.csv": (BRAZILIAN, {"data": "date", "valor": "decimal(9,6)"}, ["sum(valor)"]),
    "INMET_CO_DF_A001_BRASILIA_01-01-2026_A_31-05-2026.CSV": (
        {"decimal": ",", "dates": "yyyy/MM/dd"},
        {"data": "date", "hora_utc": "string", "rain": named(MONEY, "PRECIPITAÇÃO TOTAL, HORÁRIO (mm)")},
        ["sum(rain)", "count_if(rain IS NULL)"],
    ),
    "datasus_tabnet_valor_por_uf.csv": (
        {"decimal": ",", "nulls": "-", "where": "unidade_da_federacao <> 'Total'"},
        {"unidade_da_federacao": "string", "jan": named(MONEY, "2008/Jan"), "sep": named(MONEY, "2009/Set")},
        ["sum(jan)"],
    ),
    "transparencia_orcamento_2025_head.csv": (
        {"decimal": ","},
        {"exercicio": "int", "codigo_funcao": "string", "inicial": named(MONEY, "ORÇAMENTO INICIAL (R$)")},
        ["sum(inicial)"],
    ),
    "cenipa_ocorrencias.csv": (
        {"dates": "dd/MM/yyyy", "nulls": ["NULL", "***"]},
        {"ocorrencia_dia": "date", "ocorrencia_classificacao": "string", "ocorrencia_cidade": "string"},
        ["count_if(ocorrencia_classificacao = 'ACIDENTE')", "count_if(ocorrencia_cidade = 'SÃO PAULO')"],
    ),
    "dadosgovbr_catalogo.csv": (
        {},
        {"organizacao": "string", "descricao": "string", "quantidade_downloads": "int"},
        [r"count_if(contains(_record, '\n'))", "sum(quantidade_downloads)"],
    ),
    "anac_aerodromos_publicos.csv": (
        {},
        {"codigo_oaci": "string", "nome": "string", "uf": "string"},
        [r"count_if(contains(_record, '\n'))", "count_if(uf = 'SP')"],
    ),
    "anac_aerodromos_cp1252.csv": (
        {},
        {"codigo_oaci": "string", "nome": "string", "municipio_atendido": "string"},
        ["count_if(contains(concat(nome, municipio_atendido), '–'))"],
    ),
    "ibge_sidra_populacao_2018.csv": (
        {},
        {"municipio": "string", "ano": "int", "people": named("int", "População residente estimada (Pessoas)")},
        ["sum(people)", "count_if(people IS NULL)"],
    ),
    "ibge_sidra_populacao_pr_2024.xlsx": (
        {"files": "xlsx"},
        {"municipio": "string", "people": named("int", "2024")},
        ["sum(people)"],
    ),
    "worldbank_population.csv": (
        {},
        {"country_code": "string", "people": named("bigint", "1960")},
        ["max(if(country_code = 'BRA', people, NULL))"],
    ),
    "destatis_bevoelkerung.csv": ({}, {"id": "string", "anzahl": "int"}, ["sum(anzahl)"]),
}
SPECTRUM_FIELDS = ["a", "b", "c", "key", "val", "first", "last", "address", "city", "zip"]


def table_of(file):
    return f"portal{list(FILES).index(file)}"


@pytest.fixture(scope="module")
def ordinary(lake):
    folder = shared("data", "ordinary")
    tables = {table_of(file): (options, columns) for file, (options, columns, _) in FILES.items()}
    tables["spectrum"] = ({}, dict.fromkeys(SPECTRUM_FIELDS, "string"))
    tables["ano"] = ({"files": "xlsx"}, {"municipio": "string", "ano": "int"})
    tables["tied"] = ({}, {"municipio": "string", "ano": "int"})
    declared = {
        f"src.{name}": {**options, "columns": columns, "clusterBy": list(columns)[-1]}
        for name, (options, columns) in tables.items()
    }
    lake.deploy(f"tables: {json.dumps(declared)}")
    return folder


def expected(file):
    [line] = [line for line in shared("data", "expected.md").read_text("utf-8").splitlines() if f"| `{file}` |" in line]
    _, _, rows, checks, _ = line.split("|")
    return [int(rows), *map(Decimal, re.findall(r"= ([\d.]+)", checks))]


def figures(lake, table, checks):
    _, step = lake.steps[f"bronze.tb_src_{table}"]
    intake = Intake(lake.spark, step, [delivery.path for delivery in list_deliveries(step)])
    rows = keep(apply_stages(intake.fields(numbered=False), step["stages"]), "_skipped IS NULL AND NOT _filtered")
    rejected, *found = rows.selectExpr("count_if(_rejected)", "count(*)", *checks).first()
    assert (intake.refused, rejected) == ({}, 0)
    return found


@pytest.mark.slow
@pytest.mark.parametrize("file", FILES)
def test_a_portals_file_gives_its_rows_and_sums(lake, ordinary, file):
    lake.land(table_of(file), file, (ordinary / file).read_bytes())
    assert figures(lake, table_of(file), FILES[file][2]) == expected(file)


@pytest.mark.slow
def test_either_row_of_a_merged_header_names_a_column(lake, ordinary):
    file = "ibge_sidra_populacao_pr_2024.xlsx"
    lake.land("ano", file, (ordinary / file).read_bytes())
    assert figures(lake, "ano", ["sum(ano)"]) == expected(file)


@pytest.mark.slow
def test_a_file_that_needs_header_row_says_so(lake, ordinary):
    lake.land("tied", "a.csv", (ordinary / "ibge_sidra_populacao_2018.csv").read_bytes())
    assert lake.read("tied").refused == {"a.csv": "may have its header in row 2 or 3; set `headerRow`"}


@pytest.mark.slow
def test_csv_spectrum(lake, ordinary):
    folder, wanted = ordinary / "csv-spectrum", {}
    # That pair's two files differ as published.
    for path in (path for path in (folder / "csvs").iterdir() if path.stem != "location_coordinates"):
        lake.land("spectrum", path.name, path.read_bytes())
        records = json.loads((folder / "json" / f"{path.stem}.json").read_bytes())
        wanted[path.name] = [tuple(record.get(name) or None for name in SPECTRUM_FIELDS) for record in records]
    assert len(wanted) == 11
    assert lake.read("spectrum").rows == wanted
