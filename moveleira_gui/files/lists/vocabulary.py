"""The words of lists, folded: Portuguese, English and Spanish, and a few of design programs'."""

from __future__ import annotations

import re
from functools import lru_cache

from moveleira_gui.files.notation import UNIT_NAMES, fold

# An idea's words in Portuguese | in English | in Spanish, in several languages or in others.
_IDEAS = {
    "length": "comprimento comprimentos comprim compr comp cumprimento"
    "| length lengths len lenght lgth lng | long largo longitud longueur lange laenge lunghezza",
    "width": "largura larguras larg lar | width widths wid wdth widht wide breadth short"
    "| base ancho anchura anch largeur breite larghezza",
    "height": "| height hgt heigth high | altura alt alto hauteur hohe altezza",
    "depth": "profundidade | depth | prof profund profundidad profondeur tiefe",
    "thickness": "espessura espess expessura grossura | thickness thick thk"
    "| esp espesor grosor grueso epaisseur dicke starke spessore",
    "size": "dimensao dimensoes tamanho | size sizes dims"
    "| medida medidas dim dimension dimensions dimensiones tamano formato",
    "section": "secao bitola | section | seccion escuadria",
    "quantity": "quantidade quantidades qtd qtde qtdade qde qdade qte qt qnt qntd qtds repeticoes"
    "| quantity quantities qty qnty count pcs copies demand repeat repeats repetition"
    "| quant quan cantidad cant cantid ctd unidades uds demanda quantite anzahl menge quantita",
    "name": "nome nomes designacao funcao | name names label labels title designation"
    "| nombre designacion etiqueta denominacao denominacion nom bezeichnung",
    "description": "descricao descritivo | description | desc descr descripcion detalle",
    "code": "| code | cod codigo id sku ref referencia reference",
    "number": "| number nr | n no num numero nro",
    "part": "peca pecas pc pca | part parts piece pieces component components member"
    "| pieza piezas pza pzas parte componente elemento",
    "panel": "painel paineis | panels | panel paneles",
    "item": "itens | items | item articulo artigo",
    "material": "materiais madeira mp | materials wood species substrate"
    "| material materiales mat materia madera materiau matiere",
    "bar": "perfis | bar bars profile tube | barra barras perfil tubo",
    "colour": "cor acabamento padrao | colour finish | color decor acabado",
    "type": "| type kind category | tipo categoria",
    "band": "fita fitas fitamento borda bordas bordo orla"
    "| edge edges edging edgeband edgebanding band bands banding eb"
    "| canto cantos tapacanto tapacantos cubrecanto borde bordes chant kante",
    "grain": "veio veios | grain grains grained texture | veta vetas fibra fibras textura",
    "direction": "direcao orientacao | direction orientation dir | sentido direccion orientacion",
    "rotate": "rotacao rotacionar rotaciona rotacionavel rodar gira giravel virar"
    "| rotate rotation rotatable rotating turn turnable rot"
    "| girar giro rotar rotacion rota",
    "not": "nao sem livre | not ignore free without | ignorar ignora sin libre",
    "lock": "travar travada travado bloqueada bloqueado fixa fixo"
    "| lock locked fixed oriented prevent disable | bloquear fija fijo",
    "raw": "| raw cut cutting rough blank | bruto bruta corte cortar brut brute",
    "final": "acabada | finished net | final liquido liquida terminado terminada fini",
    "total": "totais soma somatorio | totals sum | total subtotal totales suma",
    "sheet": "chapa chapas | sheet sheets board boards | placa placas tablero tableros plancha",
    "stock": "estoque saldo disponivel | inventory available hand"
    "| stock inventario existencia existencias disponible",
    "offcut": "retalho retalhos sobra sobras | offcut offcuts remnant remnants | retal retales",
    "product": "produto produtos movel | product products | producto productos mueble modelo model",
    "module": "complemento | module cabinet assembly group | modulo grupo conjunto",
    "room": "comodo | room | ambiente habitacion estancia",
    "customer": "loja | customer client | cliente clientes",
    "order": "encomenda op ov | order orders po job | pedido pedidos orden ordem",
    "due": "prazo vencimento | due deadline delivery | entrega plazo vencimiento",
    "date": "data dt | date | fecha",
    "period": "| period periods week weeks | periodo periodos semana semanas",
    "priority": "prioridade | priority | prioridad urgencia",
    "price": "preco custo | price cost | valor precio costo coste",
    "enabled": "ativo ativa ativado | enabled enable active include included use"
    "| habilitado activo activado incluir usar",
    "unit": "unidade | unit units uom amount | un und unid unidad um",
    "each": "| per each | unitario unitaria cada",
    "top": "cima topo frente | top front | sup superior arriba frontal",
    "bottom": "baixo tras traseira | bottom back rear | inf inferior abajo atras",
    "left": "esquerda esquerdo esq | left | izquierda izquierdo izq",
    "right": "direita direito | right | derecha derecho der",
    "report": "perda aproveitamento usadas | waste efficiency used yield | desperdicio",
    "other": "obs observacao observacoes furo furos furacao rasgo usinagem peso fornecedor emissao"
    "| note notes comment comments hole holes groove grooving weight tag tags pos position offset"
    "  expansion kerf trim supplier layer import parent index row line page level step instance"
    "| area m2 m3 mm2 cm2 in2 ft2 sq volume url nota notas observaciones perimetro perimeter"
    "  angulo angle linear lineares metragem instancia posicao seq linha pagina",
}
_FILLERS = "de da do das dos del la el em en of the in to for a o e y s can may allow pode permite "
_FILLERS += "permitir puede por para is optimization optimisation prima respeitar respeita seguir"
IDEA_OF: dict[str, str] = {}
_LANGUAGE_OF: dict[str, str] = {}
for _idea, _languages in _IDEAS.items():
    for _language, _words in zip(("pt", "en", ""), _languages.split("|"), strict=True):
        IDEA_OF |= dict.fromkeys(_words.split(), _idea)
        _LANGUAGE_OF |= dict.fromkeys(_words.split(), _language)
_LANGUAGE_OF |= dict.fromkeys(["largo", "ancho", "cantidad", "pieza", "fecha", "producto"], "es")
FILLERS = frozenset(_FILLERS.split())


def phrases(text: str) -> frozenset[str]:
    """Entries are parted by spaces, and `_` stands for a space within one."""
    return frozenset(entry.replace("_", " ") for entry in text.split())


NOTHING = phrases("- -- — n/a na none nenhum nenhuma ninguno ninguna sem sin null")
# What a row's type, or else its material, may say.
NOT_CUT = phrases(
    "hardware ferragem ferragens acessorio acessorios accessory accessories accesorio accesorios "
    "herraje herrajes quincaillerie accessoire fita fitas fita_de_borda fitas_de_borda borda "
    "edge edging edge_band edge_banding edgeband banding canto cantos tapacanto tapacantos chant "
    "veneer folheado laminado_de_madeira placage labour labor servico mao_de_obra"
)
NO_BOARD = re.compile(
    r"(?:hardware|ferrage[mn]s?|acessorios?|accessor(?:y|ies)|accesorios?|herrajes?|fitas?)$"
    r"|(?:fitas? de bord[ao]|edge ?band(?:ing)?|tapacantos?)\b"
)
BAR_TYPES = phrases("bar barra barre dimensional linear lineal perfil profile tubo tube 1d")
STOCK_TYPES = phrases("stock estoque stock_sheet sheet chapa board tablero offcut retalho")
PART_TYPES = phrases("part peca pieza piece panel")
# Words within a name.
HARDWARE = phrases(
    "dobradica dobradicas corredica corredicas puxador puxadores parafuso parafusos cavilha "
    "cavilhas minifix fita cola hinge hinges handle handles screw screws slide slides knob glue "
    "edging bisagra bisagras corredera correderas tirador tornillo tornillos tapacanto"
)
BOARDS = phrases(
    "mdf mdp hdf osb compensado aglomerado chapa plywood ply multiplex melamine chipboard "
    "particleboard melamina triplay contrachapado"
)
FINISHES = phrases(
    "branco preto cinza grafite bege cru tx amadeirado carvalho nogueira nogal freijo louro cedro "
    "imbuia jequitiba itapua pinus white black grey gray oak walnut maple birch beech pine "
    "blanco negro gris roble haya"
)
ROOMS = phrases(
    "cozinha quarto dormitorio suite sala banheiro lavabo lavanderia escritorio closet varanda "
    "kitchen bedroom bathroom laundry office living cocina bano comedor"
)
CANCELLED = phrases(
    "cancelado cancelada cancelled canceled anulado anulada nao_cortar no_cortar do_not_cut"
)
_SWITCHES_OFF = CANCELLED | phrases(
    "disabled disable inactive exclude excluded ignore skip desativado desativada inativo inativa "
    "ignorar excluir excluido desactivado omitir"
)
DITTO = frozenset(['"', "''", '""', "//", "〃", "idem", "id.", "ditto", "mesmo", "mesma", "same"])
BILL_TITLE = re.compile(r"\b(?:bom|bill of materials?|ficha tecnica|estrutura d[eo]s? produtos?)\b")

_URL = re.compile(r"https?://\S+")
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z][a-z]|[A-Z]{2})")
_WORD = re.compile(r"\b(?:[cm]?m|in|ft)[23]\b|[a-z]+|\d+|\"|#")


@lru_cache(maxsize=1 << 14)
def words_of(text: str) -> tuple[str, ...]:
    """ "FITA_C1", "fitaC1" and "Fita C 1" are the same words."""
    plain = fold(_CAMEL.sub(" ", _URL.sub("", text[:200]))).replace("_", " ")
    return tuple(_WORD.findall(plain))


def ideas_of(text: str) -> set[str]:
    return {IDEA_OF[word] for word in words_of(text) if word in IDEA_OF}


def switch_of(header: str) -> bool | None:
    """The flag that leaves a row out under a title such as "Disabled" or "Cortar?"."""
    title = " ".join(words_of(header))
    return True if title in _SWITCHES_OFF else False if title == "cortar" else None


def unit_in(header: str) -> str | None:
    """The unit of "Length (cm)" or "Comp. em mm"."""
    words = words_of(header)
    named = [UNIT_NAMES[word] for word in words if word in UNIT_NAMES and word != "in"]
    return named[-1] if named else "in" if words[-1:] == ("in",) else None


def language_of(header: list[str]) -> str:
    """The language of most of its words: pt, en, es, or nothing when it does not show."""
    votes = [_LANGUAGE_OF.get(word) for text in header for word in words_of(text)]
    best, second = sorted(("pt", "en", "es"), key=votes.count, reverse=True)[:2]
    return best if votes.count(best) > votes.count(second) else ""
