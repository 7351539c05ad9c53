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
        "projeto paper submission article beitrag artículo azienda bedrijf"
    ),
    "workers": ENGLISH_SIDES["workers"] | _set(
        "étudiant étudiante élève candidat stagiaire filleul filleule mentorée schüler schülerin "
        "studentin studenten studierende bewerber teilnehmer estudiante alumno alumna alumnado "
        "candidato aprendiz studente studenti aluno leerling bidder gutachter relecteur revisor"
    ),
}  # fmt: skip
ROLES = {
    "firms": _set(
        "coach tutor tutora tutrice tutorin buddy big senior guide sponsor family organisation "
        "organization charity club clinic lecturer professor faculty alumnus alumni provider pate "
        "poster talk abstract proposal "
        "patin betrieb betreuer gastgeber padrino madrina profesor hôte encadrant maître begeleider"
    ),
    "workers": _set(
        "athlete player little junior guest newcomer learner coachee protégé protégée advisee "
        "referee judge "
        "apprentice fellow fresher graduate patenkind praktikant azubi ahijado tutorando tutorado "
        "mentorizado becario tutoré mentoré apprenti stagiair stagista"
    ),
}
"""What else the two sides may be called, where a word is known to stand for one."""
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
    "wunschliste wybór выбор 希望 志望 志愿 志願 지망"
)
RANK = _set(
    "rank ranks ranking rankings ranked rang classement classez rangfolge rangliste reihenfolge "
    "rango clasificación ordena"
)
ORDER = RANK | _set("order ordered ordre orden ordine ordem volgorde first best zuerst")
SCORE = _set(
    "score scores rating ratings rate points utility utilities punkte bewertung puntos puntuación "
    "valoración punteggio"
)
NO_ORDER = _set("any-order no-order no-particular sans-ordre ohne-reihenfolge sin-orden")
TICK = NO_ORDER | _set(
    "tick ticked checkbox checkboxes all-that all-which check-all select-all mark-all "
    "cochez cocher plusieurs-réponses ankreuzen kreuze kreuzen mehrfach "
    "mehrfachauswahl mehrfachnennung mehrere choose-all pick-all as-many multiple-answers tous-les "
    "toutes-les tous-ceux toutes-celles "
    "zutreffenden marca marque marcar todas-las todos-los seleziona-tutte aanvinken meerdere "
    "check-any choose-any select-any pick-any any-that kruis vink "
    "varias-respuestas più-risposte spunta"
)
MAY_TICK = _set(
    "up-to any happy select available availability can could suit suits disponible disponibles "
    "disponibilités disponibili verfügbar kannst können beschikbaar"
)
PERIOD = _set(
    "morning afternoon evening session period block week day term semester autumn fall spring "
    "monday tuesday wednesday thursday friday matin après-midi semaine semestre lundi mardi "
    "mercredi jeudi vendredi vormittag nachmittag woche halbjahr montag dienstag mittwoch "
    "donnerstag freitag mañana tarde semana lunes martes miércoles jueves viernes ochtend middag "
    "mattina pomeriggio"
)
FALLBACK = _set("backup back alternative alternate fallback reserve otherwise")
CONFLICT = _set("conflict conflicts conflicted coi conflit konflikt conflicto veto")
VETO = CONFLICT | _set(
    "avoid not exclude excluded never cannot unacceptable dislike éviter pas jamais nicht keinen "
    "keinesfalls evitar nunca no-quiero niet"
)
NO_WISH = VETO | _set(
    "current currently previous former home assigned allocated allocation assignment result "
    "actuel actuelle précédent affectation aktuell bisher bisherige vorjahr zuteilung actual "
    "anterior asignado"
)
WORST = _set("last least worst")
SPARE = NO_WISH | _set(
    "last old copy backup example template draft raw alt kopie copie ancien copia"
)
"""What a sheet is called that is not meant to be read."""

QUOTA = _set(
    "quota quotas capacity capacities cap caps seats places slots positions vacancies openings "
    "spots spaces headcount intake capacité capacités plätze kapazität kapazitäten kontingent "
    "plazas cupo cupos capacidad capacidades vacantes posti capienza vagas plaatsen capaciteit "
    "stellen beds antal platser plasser pladser miejsca 定員 名额 정원"
)
MOST = _set("max maximum upper maxi maximal maximale máximo máxima massimo höchst")
LEAST = _set("min minimum lower least mini minimal minimale mínimo mínima mindest mindestens")
LIMIT = QUOTA | MOST | _set("limit limits load workload limite charge obergrenze carga tope")
BESIDE_QUOTA = MOST | _set(
    "no n num number of total available offered open size bound limit nombre nb de d disponibles "
    "effectif anzahl zahl der freie número reviews"
)
NO_QUOTA = _set(
    "room floor code ects credits hours price fee cost level salle prix heures raum zimmer preis "
    "stunden aula precio horas créditos crediti lokaal"
)

NAME = _set("name names nom nombre nome naam namn navn nazwa 名前 성명 氏名 姓名 이름 имя фио")
GIVEN = _set("firstname givenname forename namefirst prénom vorname voornaam imię förnamn fornavn")
FAMILY = _set(
    "lastname familyname surname namelast nomdefamille nachname familienname apellido apellidos "
    "cognome sobrenome achternaam nazwisko efternamn etternavn efternavn"
)
LINKS = _set(
    "your full user the of what is votre ton et de du l complet quel est dein ihr und des wie "
    "lautet vollständiger tu y del completo cuál es e o qual seu tuo wat je en volledige"
)
PARTICLES = _set("de del della la las los da das dos di du van von der den ten ter bin bint al y e")
ADDRESS = _set("email mail username courriel correo")
TIME = _set("timestamp time date submitted created modified horodateur zeitstempel datum fecha")
ABOUT_AGENT = TIME | _set(
    "id age gpa cgpa year phone grade number total sum average mean index duration année moyenne "
    "téléphone numéro alter jahr jahrgang semester nummer nr telefon summe edad año promedio"
)
MERIT = _set(
    "mark marks exam test score points credits ects merit rank priority level class note notes "
    "punkte punktzahl schnitt notenschnitt klasse classe niveau media nota puntos curso cijfer voto"
)
"""What a column of numbers about the agent may be headed, and a partner may be called too."""
TOTAL = _set(
    "total totals sum average mean totaux somme moyenne summe gesamt insgesamt mittelwert "
    "durchschnitt totales suma promedio totale totaal gemiddelde count anzahl итого 合計 合计"
)
REMARK = _set(
    "late below above entries note notes remark added tardives tardifs retardataires remarque "
    "nachzügler nachmeldungen anmeldungen hinweis inscripciones rezagados latecomers end absent "
    "waiting waitlist warteliste"
)
GONE = _set(
    "withdrawn withdrew cancelled canceled dropped-out inactive abgemeldet storniert désisté "
    "désistée démission retirado retirada"
)
STATUS = GONE | _set("absent tbc tbd ? seats capacity")
"""What stands in place of a choice, and is nobody's name."""
CONSENT = _set("agree consent confirm accepte einverstanden acepto")

ANSWERS = (
    _set(
        "eager definitely love strong-yes very-high very-interested very-keen excellent "
        "très-intéressé très-intéressée sehr-gern sehr-gerne unbedingt muy-interesado"
    ),
    _set(
        "preferred prefer keen high want want-to-review like volontiers gern gerne hoch alto alta"
    ),
    _set(
        "yes y x ✓ ✔ ☑ true checked interested willing available good oui vrai intéressé "
        "intéressée ja wahr sí verdadero interesado sim tak да 是 はい ○"
    ),
    _set(
        "maybe perhaps possibly ok okay neutral medium indifferent can-review acceptable "
        "somewhat-interested "
        "peut-être éventuellement vielleicht eventuell mittel quizá quizás tal-vez medio forse "
        "talvez misschien może возможно △"
    ),
    _set(
        "if-need-be if-needed if-necessary in-a-pinch reluctant rather-not low si-nécessaire "
        "si-besoin notfalls zur-not ungern niedrig si-es-necesario bajo baja"
    ),
    _set("very-low last-resort"),
)
"""What people answer in place of a number, best first."""
REFUSALS = _set(
    "no n false unchecked never conflict conflicted coi conflict-of-interest not-willing unwilling "
    "cannot-review do-not-want-to-review "
    "not-interested not-acceptable unacceptable unavailable not-available non faux conflit "
    "conflit-d-intérêts pas-intéressé nein falsch konflikt interessenkonflikt befangen falso "
    "conflicto conflicto-de-intereses não conflito conflitto nee nie нет 否 いいえ × ✗ ☐"
)
BLANKS = frozenset(folded(
    "na|n/a|n.a.|nan|<na>|null|none|-|--|–|—|.|no preference|not ranked|not applicable|unranked|"
    "no bid|not entered|no answer|"
    "no response|aucun|aucune|keine|kein|keiner|k.a.|ninguno|ninguna"
).split("|"))  # fmt: skip
MONTHS = _counted(
    "jan/ene/gen feb/fév mar/mär/mrz apr/avr/abr may/mai/mag jun/juin/giu jul/juil/lug "
    "aug/aoû/ago sep/set oct/okt/ott/out nov dec/dez/dic"
)
"""By their beginnings."""
