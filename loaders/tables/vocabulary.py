"""The words that people head their tables with, in English and its larger neighbours.

They only back up what the values show: a table in any other language is read by its values alone.
"""

import unicodedata


def folded(text: str) -> str:
    """Without case and accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold().replace("œ", "oe").replace("ł", "l"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _set(text: str) -> frozenset[str]:
    """Spaces part the words, and hyphens the words of a phrase."""
    return frozenset(word.replace("-", " ") for word in folded(text).split())


def _counted(*languages: str) -> dict[str, int]:
    places = (enumerate(folded(language).split(), 1) for language in languages)
    return {word: n for each in places for n, forms in each for word in forms.split("/")}


ENGLISH_SIDES = {
    "firms": _set(
        "firm hospital school college university project employer company program programme "
        "mentor supervisor advisor lab course centre center host department site team"
    ),
    "workers": _set(
        "worker student resident applicant candidate doctor teacher employee intern mentee pupil "
        "trainee volunteer participant reviewer tutee"
    ),
}
SIDES = {
    "firms": ENGLISH_SIDES["firms"] | _set(
        "projet entreprise école hôpital hôpitaux sujet parrain marraine tuteur mentore projekt "
        "projekte firma firmen unternehmen schule schulen klinik kliniken kurs kurse thema themen "
        "mentorin mentoren proyecto empresa escuela hospitales mentora mentores progetto progetti "
        "projeto"
    ),
    "workers": ENGLISH_SIDES["workers"] | _set(
        "étudiant étudiante élève candidat stagiaire filleul filleule mentorée schüler schülerin "
        "studentin studenten studierende bewerber teilnehmer estudiante alumno alumna alumnado "
        "candidato aprendiz studente studenti aluno leerling"
    ),
}  # fmt: skip
NOUNS = ENGLISH_SIDES["firms"] | ENGLISH_SIDES["workers"] | _set(
    "activity branch camp child class clinic club coach committee elective internship job lecturer "
    "member module nurse office paper person placement player position professor referee room "
    "rotation section seminar session shift stall submission subject task topic track trip tutor "
    "tutorial ward workshop"
)  # fmt: skip
"""What a side may be called in a sentence."""
SUPERVISOR = _set(
    "supervisor supervisors lecturer lecturers advisor advisors adviser advisers professor staff "
    "encadrant encadrants enseignant enseignants directeur tuteur betreuer betreuerin betreuende "
    "betreuung dozent dozenten tutor tutors tutores profesor profesores director docente relatore "
    "orientador begeleider"
)

ORDINALS = _counted(
    "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth "
    "fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth",
    "premier/première deuxième/seconde troisième quatrième cinquième sixième",
    "erst/erste/erster zweit/zweite/zweiter dritt/dritte/dritter viert/vierte/vierter "
    "fünft/fünfte/fünfter sechst/sechste/sechster",
    "primer/primero/primera/primeira segundo/segunda/seconda tercer/tercero/tercera/terceira/terza "
    "cuarto/cuarta/quarta quinto/quinta sexto/sexta/sesta",
    "eerste/prima tweede derde vierde vijfde zesde",
)
CARDINALS = _counted("one two three four five six seven eight nine ten")
SUFFIXES = _set("st nd rd th")
CHOICE = _set(
    "choice choices pref prefs preference preferences preferred wish pick priority choix vœu vœux "
    "souhait priorité wunsch wünsche wahl priorität präferenz präferenzen preferencia preferencias "
    "opción opciones elección prioridad scelta preferenza preferenze escolha opção keuze voorkeur "
    "wybór выбор 希望 志望 志愿 志願 지망"
)
RANK = _set(
    "rank ranks ranking rankings ranked rang classement classez rangfolge reihenfolge rango "
    "clasificación ordena"
)
ORDER = RANK | _set("order ordered ordre orden ordine ordem volgorde first best zuerst")
SCORE = _set(
    "score scores rating ratings rate points utility utilities punkte bewertung puntos puntuación "
    "valoración punteggio"
)
TICK = _set(
    "tick ticked checkbox checkboxes all-that all-which check-all select-all mark-all any-order "
    "no-order no-particular cochez cocher plusieurs-réponses ankreuzen kreuze kreuzen mehrfach "
    "mehrfachauswahl mehrfachnennung mehrere choose-all pick-all as-many multiple-answers tous-les "
    "toutes-les tous-ceux toutes-celles "
    "zutreffenden marca marque marcar todas-las todos-los seleziona-tutte aanvinken"
)
FALLBACK = _set("backup back alternative alternate fallback reserve otherwise")
VETO = _set("avoid not exclude excluded veto never conflict conflicts éviter nicht evitar")
NO_WISH = VETO | _set(
    "current currently previous former last home assigned allocated allocation assignment result "
    "actuel actuelle précédent affectation aktuell bisher bisherige vorjahr zuteilung actual "
    "anterior asignado"
)

QUOTA = _set(
    "quota quotas capacity capacities cap caps seats places slots positions vacancies openings "
    "spots spaces headcount intake capacité capacités plätze kapazität kapazitäten kontingent "
    "plazas cupo cupos capacidad capacidades vacantes posti capienza vagas plaatsen capaciteit "
    "定員 名额"
)
MOST = _set("max maximum upper maxi maximal maximale máximo máxima massimo höchst")
LEAST = _set("min minimum lower least mini minimal minimale mínimo mínima mindest mindestens")
LIMIT = QUOTA | MOST | _set("limit limits load workload limite charge obergrenze carga tope")
BESIDE_QUOTA = MOST | _set(
    "no n num number of total available offered open size bound limit nombre nb de d disponibles "
    "effectif anzahl zahl der freie número"
)

NAME = _set("name names nom nombre nome naam 氏名 姓名 名前 이름 имя фио")
GIVEN = _set("firstname givenname forename namefirst prénom vorname voornaam imię")
FAMILY = _set(
    "lastname familyname surname namelast nomdefamille nachname familienname apellido apellidos "
    "cognome sobrenome achternaam nazwisko"
)
LINKS = _set(
    "your full the of what is votre ton et de du l complet dein ihr und des tu y del completo"
)
ADDRESS = _set("email mail username courriel correo")
TIME = _set("timestamp time date submitted created modified horodateur zeitstempel datum fecha")
ABOUT_AGENT = TIME | _set(
    "id age gpa cgpa year phone grade number total sum average mean index duration année moyenne "
    "téléphone numéro alter jahr jahrgang semester nummer nr telefon summe edad año promedio"
)
TOTAL = _set(
    "total totals sum average mean totaux somme moyenne summe gesamt insgesamt mittelwert "
    "durchschnitt totales suma promedio totale totaal итого 合計 合计"
)
REMARK = _set(
    "late below above entries note notes remark added tardives tardifs retardataires remarque "
    "nachzügler nachmeldungen anmeldungen hinweis inscripciones rezagados"
)

ANSWERS = (
    _set(
        "eager definitely love strong-yes very-high very-interested very-keen excellent "
        "très-intéressé très-intéressée sehr-gern sehr-gerne unbedingt muy-interesado"
    ),
    _set("preferred prefer keen high want like volontiers gern gerne hoch alto alta"),
    _set(
        "yes y x ✓ ✔ ☑ true checked interested willing available good oui vrai intéressé "
        "intéressée ja wahr sí verdadero interesado sim tak да 是 はい ○"
    ),
    _set(
        "maybe perhaps possibly ok okay neutral medium indifferent acceptable somewhat-interested "
        "peut-être éventuellement vielleicht eventuell mittel quizá quizás tal-vez medio forse "
        "talvez misschien może возможно △"
    ),
    _set(
        "if-need-be if-needed if-necessary in-a-pinch reluctant rather-not low si-nécessaire "
        "si-besoin notfalls zur-not ungern niedrig si-es-necesario bajo baja"
    ),
)
"""What people answer in place of a number, best first."""
REFUSALS = _set(
    "no n false unchecked never conflict conflicted coi conflict-of-interest not-willing unwilling "
    "not-interested not-acceptable unacceptable unavailable not-available non faux conflit "
    "conflit-d-intérêts pas-intéressé nein falsch konflikt interessenkonflikt befangen falso "
    "conflicto conflicto-de-intereses não conflito conflitto nee nie нет 否 いいえ × ✗ ☐"
)
BLANKS = frozenset(folded(
    "na|n/a|n.a.|nan|<na>|null|none|-|--|–|—|.|no preference|not ranked|not applicable|unranked|"
    "no bid|no answer|no response|aucun|aucune|keine|kein|keiner|k.a.|ninguno|ninguna"
).split("|"))  # fmt: skip
MONTHS = _counted(
    "jan/ene/gen feb/fév mar/mär/mrz apr/avr/abr may/mai/mag jun/juin/giu jul/juil/lug "
    "aug/aoû/ago sep/set oct/okt/ott/out nov dec/dez/dic"
)
"""By their beginnings."""
