//! What the stepper tells its observer.

use tercet_mars::*;

#[test]
fn every_read_write_spawn_and_death_is_reported() {
    let split = Instruction { opcode: Opcode::Spl, a: 2, ..Instruction::EMPTY };
    let copy = Instruction {
        opcode: Opcode::Mov,
        modifier: Modifier::I,
        b_mode: Mode::BPostincrement,
        a: 7999,
        b: 1,
        ..Instruction::EMPTY
    };
    let pointer = Instruction { b: 5, ..Instruction::EMPTY };
    let (settings, warrior) = (Settings::default(), Warrior::new(vec![split, copy, pointer]));
    let placement = Placer::new(&settings, &[&warrior], &Seed::Checksum, false).unwrap().deal();
    let mut round =
        Stepper::new(&settings, &[&warrior], &placement, PSpace::new(&settings, &[&warrior]))
            .unwrap();
    let mut events = Vec::new();
    let outcome = round.finish(&mut |_, event| events.push(event));

    use Event::*;
    let expected = [
        vec![Execute(0), Spawn(2)],
        vec![
            Execute(1),
            Read(0),
            Read(2),
            Write(2, Instruction { b: 6, ..pointer }),
            Write(7, split),
        ],
        vec![Execute(2), ProcessDeath(2)],
        vec![Execute(2), ProcessDeath(2), WarriorDeath],
    ];
    assert_eq!(events, expected.concat());
    assert_eq!((outcome.survivors(), outcome.steps), (0, 4));
}
