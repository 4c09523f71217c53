"""The built-in dictionaries from job text to subsystem: for mobile equipment, and for fixed plant.

A phrase of two words outranks a single word, and a word marked ? counts only where nothing else does. Plurals and
one-letter typos in longer words need no entry.
"""

OTHER = "Other"

_KEYWORDS = {
    "Engine": """engine, eng, turbo, turbocharger, radiator, rad, coolant, exhaust, muffler, injector, fuel, diesel,
        aftercooler, intercooler, thermostat, crankshaft, camshaft, flywheel, sump, dipstick, centrifuge, centrifugal,
        cummins, rocker, tappet, piston?, intake, precleaner, throttle, governor, blowby, egr, dpf, adblue, water pump,
        air filter, air cleaner, air intake, pre cleaner, fan belt, fan hub, fan drive, header tank, head gasket,
        cylinder head, cyl head, low power, no power?, black smoke, after cooler, motor diesel, fan?, belt?, manifold?,
        overheating?, overheat?, smoke?, cooling?, water?, rpm?, revs?, idle?, radiador, refrigerante, combustible,
        combustivel, inyector, injetor, moteur, radiateur, kuhler, kraftstoff, radyator, yakit, motor?""",
    "Drivetrain": """transmission, trans, xmsn, gearbox, gbox, differential, diff, driveshaft, driveline, drivetrain,
        powertrain, propshaft, axle, clutch, converter, pto, planetary, propel, pinion, final drive, drive shaft,
        drive line, gear box, slew box, slew drive, slew ring, slew bearing, swing box, swing drive, swing bearing,
        pump drive, splitter box, wheel motor, wheel bearing, wheel hub, uni joint, u joint, universal joint,
        travel motor, travel drive, drop box, transfer case, gear?, drive?, slew?, swing?, travel?, coupling?, shaft?,
        spline?, transmision, transmissao, diferencial, mando final, comando final, embrague, getriebe, kupplung,
        embrayage, sanziman, diferansiyel""",
    "Hydraulics": """hydraulic, hyd, hydr, hydro, hyds, cylinder, cyl, ram, accumulator, servo, pilot, mcv, spool,
        hoist, steering, pirtek, stauff, main pump, slew pump, swing pump, slew motor, swing motor, fan motor, fan pump,
        control valve, relief valve, valve block, valve bank, oil cooler, boom cyl, boom cylinder, boom hose,
        stick cyl, stick cylinder, stick hose, bucket cyl, bucket cylinder, clam cyl, clam cylinder, clam hose,
        crowd cyl, crowd cylinder, bucket hose, rotary joint, return filter, hp filter, hp screen, o ring?, oring?,
        hose?, pump?, valve?, pipe?, oil leak?, leaking oil?, seal?, reseal?, suction?, contamination?, hp?,
        hidraulico, hidraulica, manguera, mangueira, cilindro, hydraulique, verin, flexible?, hydraulik,
        hydraulikschlauch, schlauch?, zylinder, hidrolik, hortum?, silindir""",
    "Electrical": """electrical, electric, elec, elect, battery, batteries, batt, alternator, alt, starter, wiring,
        wire, harness, loom, fuse, relay, light, lighting, lamp, headlight, worklight, beacon, strobe, horn, radio,
        twoway, camera, ecm, ecu, plc, bcs, inverter, isolator, wiper, aircon, hvac, heater, pressuriser, pressurizer,
        joystick, volt, voltage, gps, siren, two way, air con, air cond, air conditioner, air conditioning, a c,
        jump start, circuit breaker, start motor, e stop, emergency stop, joy stick, fault code, switch?, sensor?,
        sender?, solenoid?, gauge?, alarm?, cable?, ac?, monitor?, display?, module?, timer?, charging?, murphy?,
        electrico, electrica, eletrico, eletrica, bateria, alternador, luces, farol, electrique, batterie, alternateur,
        elektrik, lichtmaschine, anlasser, aku""",
    "Brakes": """brake, braking, brk, retarder, caliper, calliper, handbrake, park brake, slew brake, swing brake,
        travel brake, service brake, brake pad, brake disc, brake hose, brake line, brake valve, brake pump,
        brake accumulator, brake cylinder, freno, freio, frein, bremse, bremsen, fren, balata""",
    "Tyres": """tyre, tire, puncture, rim, sidewall, wheel nut, wheel stud, tyre pressure, tire pressure, wheel?,
        tread?, flat?, neumatico, llanta, pneu, reifen, lastik""",
    "Undercarriage": """undercarriage, track, idler, sprocket, grouser, roller, tumbler, crawler, suspension, strut,
        under carriage, u c, track frame, track adjuster, track tensioner, track chain, track pad, track guard,
        ride cylinder, oruga, esteira, chenille, fahrwerk, palet, suspensao""",
    "Body and frame": """chassis, cab, cabin, door, window, windscreen, windshield, glass, mirror, seat, seatbelt,
        handrail, ladder, stair, stairway, step, walkway, platform, deck, rops, canopy, tray, tailgate, mudguard,
        counterweight, carbody, bonnet, fender, bumper, hand rail, seat belt, dump body, fire suppression,
        fire system, extinguisher, frame?, body?, guard?, cover?, panel?, rail?, access?, latch?, weld?, crack?,
        cracked?, cracking?, chasis, cabina, cabine, tolva, puerta, porta, escalera, escada, kabine, rahmen, sasi,
        kabin""",
    "Attachment": """bucket, bkt, tooth, teeth, tip, lip, shroud, adaptor, adapter, boom, stick, dipper, clam, blade,
        ripper, crowd, cutting edge, wear plate, wear package, heel block, quick hitch, h link, dog bone, keeper?,
        pin?, linkage?, arm?, balde, cucharon, diente, pluma, cacamba, dente, godet, loffel, schaufel, zahn, kova,
        tirnak""",
}

_PLANT_KEYWORDS = {
    "Drive": """motor, gearbox, gear box, reducer, coupling, fluid coupling, drive, drive belt, v belt, vee belt,
        vbelt, pinion, girth gear, countershaft, exciter, clutch, brake, holdback, backstop, engine, shaft?, gear?,
        sheave, reductor, redutor, acople, acoplamiento, acoplamento, moteur, reducteur, accouplement, getriebe,
        kupplung""",
    "Bearings": """bearing, brg, bush, bushing, trunnion, plummer, pillow block, motor bearing, pulley bearing,
        exciter bearing, vibration?, rodamiento, descanso, rolamento, mancal, roulement, palier, lager, rulman""",
    "Seals": """seal, gland, packing, gasket, o ring, oring, stuffing box, mechanical seal, sello, empaquetadura,
        prensaestopa, selo, gaxeta, vedacao, garniture, dichtung, gleitringdichtung, salmastra""",
    "Belt and rollers": """belt, splice, idler, roller, pulley, lagging, scraper, skirt, skirting, take up, takeup,
        tracking?, chain?, correa, cinta, faja, polin, polea, raspador, empalme, correia, rolete, tambor, emenda,
        bande, rouleau, gurt, tragrolle, bant, rulo""",
    "Wear parts": """liner, impeller, mantle, concave, jaw, toggle, blow bar, hammer, throatbush, volute, casing,
        lifter, grate, screen panel, screen mesh, screen cloth, screen deck, mesh, wear plate, teeth, tooth,
        panel?, spigot, revestimiento, coraza, impulsor, rodete, manto, malla, revestimento, rotor, tela, blindage,
        laufrad, astar""",
    "Lubrication": """lube, lubrication, grease, lube pump, oil pump, oil cooler, oil filter, oil?, lubricacion,
        lubrificacao, aceite?, oleo?, graissage, schmierung, yaglama""",
    "Hydraulics": """hydraulic, hyd, hydroset, cylinder, accumulator, hose?, ram, hidraulico, hidraulica, cilindro,
        manguera?, mangueira?, hydraulique, hydraulik, hidrolik""",
    "Electrical": """electrical, electric, elec, vsd, vfd, plc, mcc, contactor, breaker, relay, fuse, cable,
        wiring, sensor, switch, transmitter, instrument, pull cord, lanyard, e stop, starter, soft starter,
        belt switch, light, control panel, trip?, tripped?, overload?, power?, electrico, electrica, variador,
        eletrico, eletrica, inversor, electrique, capteur, elektrik""",
    "Pipes and valves": """pipe, pipework, piping, valve, flange, spool, suction, strainer, nozzle, spray, caneria,
        tuberia, valvula, tubulacao, vanne, tuyau, ventil, rohr, vana, boru""",
    "Structure": """chute, hopper, bin, frame, structure, guard, handrail, walkway, spring, baseplate, foundation,
        bolt?, weld?, crack?, cracked?, tolva, estructura, resorte, estrutura, mola, goulotte, ressort, schurre""",
}

BUILT_IN, FOR_PLANT = (
    {word.strip(): subsystem for subsystem, words in keywords.items() for word in words.split(",")}
    for keywords in (_KEYWORDS, _PLANT_KEYWORDS)
)
SUBSYSTEMS = (*_KEYWORDS, OTHER)

COMMON_WORDS = frozenset(
    """the and for with from not out off has was are all new one two both left right hand side front rear top bottom
    inner outer upper lower lhs rhs replace replaced replacing repair repairs repaired change changed changeout check
    fit refit fitted remove install inspect adjust clean fix broken blown leak leaks leaking fault faults faulty
    failed failure missing loose damage damaged working work low high needs need wont won will machine system text
    under over near back down slow noisy worn required""".split()  # noqa: SIM905
)
"""Words that say what happened and not where, and so make poor rules."""

NOT_TYPOS = frozenset(
    """steel steep stock stuck sticky sticking trace truck trucks tight right night eight might weight height break
    breaking broke broken hosing house switched heated header charger change changing cleaner clamp cooler filter
    fitter folder ladden latter starting started roster rolled rolling trains sending finder tender render
    convertible crowded window wiped wired bracket blanket socket packet rocket locker""".split()  # noqa: SIM905
)
"""Real words that are one letter from a keyword."""
