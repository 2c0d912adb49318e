// Types that every module shares. Only tsc reads this file.

/** @typedef {[x: number, y: number]} Point On the map or the screen. Down is south. */
/** @typedef {[left: number, top: number, right: number, bottom: number]} Box */
/** @typedef {[numerator: bigint, denominator: bigint]} Fraction The denominator is positive. */
/** @typedef {Record<string, number>} Scores */
/** @typedef {Uint16Array} Labels Each division's position in the list of constituencies. */
/** @typedef {{ name: string, seats: number, locked: boolean }} Constituency */
/** @typedef {{ title: string, labels: Labels, constituencies: Constituency[] }} Plan */
/**
 * @typedef {{ amount: number, constituency: number, county: number }} Share A part, and its two
 *   wholes.
 */
/** @typedef {{ colour: string, hatched: boolean }} Fill */
/**
 * @typedef {{ units: number[], text: () => string, kind?: string }} Finding Something to zoom to.
 */
/** @typedef {{ key: string, box: Box, draw: () => void }} Mark Equal keys look alike. */
/** @typedef {"look" | "click" | "brush" | "lasso"} Tool */
/** @typedef {"constituency" | "variance" | "change"} Colouring */
/** @typedef {"division" | "town" | "area" | "county" | "constituency"} PlaceKind */

/** @typedef {import("./editing/store.js").Store} Store */
/** @typedef {import("./map/map.js").MapView} MapView */
/** @typedef {import("./map/painter.js").Painter} Painter */
/** @typedef {import("./map/shapes.js").Shapes} Shapes */
/** @typedef {import("./map/view.js").View} View */
/** @typedef {import("./scoring/tally.js").Tally} Tally */
/** @typedef {ReturnType<typeof import("./scoring/assessment.js").assess>} Assessment */
/**
 * @typedef {{ now: Assessment, baseline: Plan } & Pick<Choices, "colouring" | "target" | "marked">}
 *   Scene
 */

/**
 * @typedef {object} Choices
 * @property {number} target The constituency that divisions move into, or -1.
 * @property {Place | null} place The one whose card is open.
 * @property {number[]} marked Divisions outlined on the map.
 * @property {Tool} tool
 * @property {PlaceKind} scope How much moves with each division that a tool touches.
 * @property {Colouring} colouring
 */

/**
 * @typedef {object} Place
 * @property {PlaceKind} kind
 * @property {string} name
 * @property {string[]} otherNames
 * @property {number[]} units
 * @property {number[]} people In each of `units`.
 */

/**
 * @typedef {object} Overlap The divisions that one constituency and one county have in common.
 * @property {number} label
 * @property {number} county
 * @property {number[]} units
 * @property {number} people
 * @property {Share | null} area
 * @property {boolean} isCrossing
 */

/**
 * @typedef {object} Run A stretch of one division's outline.
 * @property {number} unit
 * @property {number} across The division on the other side, or -1.
 * @property {number} arc Shared with the run that goes the other way.
 * @property {number} first Its first vertex.
 * @property {number} last Before `first`, where the run goes backwards.
 * @property {number} from The corner where it starts.
 * @property {number} to
 * @property {Box} box
 */

/**
 * @typedef {object} PlanRecord
 * @property {string} title
 * @property {string[]} names
 * @property {number[]} seats
 * @property {number[]} labels
 * @property {number[]} [locked]
 * @property {string[]} [notes]
 */

/**
 * @typedef {object} Score
 * @property {string} name
 * @property {string} title
 * @property {string} pattern Python's format.
 * @property {boolean} compared Whether the verdict goes by it.
 * @property {boolean} headline Whether it is always on show.
 */

/**
 * @typedef {object} Town
 * @property {string} name
 * @property {string[]} otherNames
 * @property {Point | null} point
 * @property {boolean} counted Whether cutting it counts. No constituency could hold a city.
 * @property {number[]} units
 * @property {number[]} people In each of `units`.
 */

/**
 * @typedef {object} Front
 * @property {{ plan: number, scores: Scores }[]} points `plan` is a position in `Page.plans`.
 * @property {string[]} scoreNames
 * @property {string[]} axes
 * @property {Record<string, string>} floorWords Such as "total variance under 5.20%".
 * @property {Scores[]} floors No plan of the study's problem is below all the scores of any one.
 */

/**
 * @typedef {object} Page What cothrom/explorer/content.py writes.
 * @property {string} mapKey The same for pages with the same divisions, which can share links.
 * @property {string} pageKey Names this page's saved work.
 * @property {{ ids: string[], names: string[], otherNames: string[][], county: number[],
 *   population: number[], area: number[] | null, perimeter: number[] | null }} units
 * @property {{ a: number[], b: number[], water: boolean[], length: number[] | null,
 *   feature: number[] | null }} edges
 * @property {[number, number][]} links Such as ferries.
 * @property {string[]} counties
 * @property {{ units: number[], area: number[] }} beyond Of each county, outside the region.
 * @property {Town[]} towns The largest first.
 * @property {{ kind: PlaceKind, names: string[], units: number[] }[]} groups
 * @property {{ units: number[], weight: number }[]} communities
 * @property {{ population: number[], behindAverage: number }[]} scenarios
 * @property {{ kind: string, population: number, seats: number | null }} average
 *   Null seats are the plan's own.
 * @property {number[]} thresholds
 * @property {number[]} strictThresholds
 * @property {Score[]} scores
 * @property {{ name: string, source: string }[]} checks
 * @property {{ magnitudes: number[], seats: number[], peopleASeat: number[] }} law
 * @property {{ constituencies: number, seats: number }} most
 * @property {number} newSeats Of a constituency that has just been added.
 * @property {PlanRecord[]} plans The next five are positions in this list.
 * @property {number} opening
 * @property {number} baseline
 * @property {number} reference
 * @property {number | null} enacted
 * @property {number[]} starts
 * @property {string | null} referenceName Null for a blank map, which is no yardstick.
 * @property {string} nowWord "Now", if the baseline is in force.
 * @property {Front | null} front
 * @property {{ xSteps: number[], ySteps: number[], points: Point[],
 *   arcs: { a: number[], b: number[], vertices: number[] } }} shapes An arc runs between two
 *   divisions, or `b` is -1.
 * @property {string[]} palette
 * @property {{ family: string, weight: string, data: string }[]} fonts
 */
