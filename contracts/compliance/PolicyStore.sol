// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {RegistryRoles} from "../access/RegistryRoles.sol";
import {TokenBound} from "../access/TokenBound.sol";
import {Conditions, FactTest} from "../interfaces/Conditions.sol";
import {ComplianceOption} from "../interfaces/IComplianceChecker.sol";
import {IRegulatoryModule, ModuleKind} from "../interfaces/IRegulatoryModule.sol";
import {ITally} from "../interfaces/ITally.sol";
import {IToken} from "../interfaces/IToken.sol";
import {ITokenBound} from "../interfaces/ITokenBound.sol";
import {ITransferManager} from "../interfaces/ITransferManager.sol";
import {IVerificationSBT} from "../interfaces/IVerificationSBT.sol";
import {MINT, TRANSFER} from "../interfaces/Move.sol";
import {Policy, Rule, Scope, Subject} from "../interfaces/Policy.sol";
import {CappedCall} from "../libraries/CappedCall.sol";
import {CodeStore} from "../libraries/CodeStore.sol";
import {CheckerBase} from "./CheckerBase.sol";
import {EligibilityOption} from "./EligibilityOption.sol";
import {Program, ProgramOption, ProgramRule} from "./Program.sol";
import {ProgramCode} from "./ProgramCode.sol";

/// @notice The part of a manager that takes policies and keeps them as a `Program`.
abstract contract PolicyStore is ITransferManager, CheckerBase, RegistryRoles, TokenBound {
    uint256 private constant MAX_OPTIONS = 8;
    /// @dev Eight outside SBTs beside the option's own contract.
    uint256 private constant MAX_SBTS = 9;
    uint256 private constant MAX_RULES = 24;
    uint256 private constant MAX_EXEMPT = 64;

    /// @notice The hash that came with the policy; zero once its options were replaced on their own.
    bytes32 public policyHash;

    // These three share a slot, which is all the storage that a move reads here.
    address private _program;
    /// @notice The version of the policy in force; 0 if there is none.
    uint32 public policyVersion;
    /// @notice Whether the caller of `transferFrom` must be eligible.
    bool public checkSpender;

    address private _ruleIds;

    /// @notice The policy's version and hash are now these.
    event PolicySet(uint32 indexed version, bytes32 hash);
    /// @notice These tallies, and no others, are now followed.
    event TalliesSet(address[] tallies);

    /// @notice There is no policy, or it has version 0 or no option.
    error InvalidPolicy();
    /// @notice The rule's operations or scope do not suit it, or its module serves another token.
    error InvalidRule(uint256 index);
    /// @notice A list is longer than a move can afford to read.
    error LimitExceeded(string what, uint256 count, uint256 max);
    /// @notice The tally does not know every holding yet: stage and seed it first.
    error TallyIncomplete(address tally, uint256 seen, uint256 supply);
    /// @notice The token's current manager does not follow the tally, so it may have missed moves.
    error TallyNotFollowed(address tally);
    /// @notice The registry does not serve the token, so counts would miss changes of facts.
    error TokenNotRegistered(address token);

    constructor(IToken token_) RegistryRoles(token_.registry()) TokenBound(token_) {
        Program memory empty;
        _saveProgram(empty);
    }

    /// @notice Switches to a policy as a whole. Its tallies must be complete; any others are dropped.
    function setPolicy(Policy memory policy) external onlyOperator {
        if (policy.version == 0 || policy.options.length == 0) revert InvalidPolicy();
        if (!REGISTRY.hasToken(address(TOKEN))) revert TokenNotRegistered(address(TOKEN));
        _limit("rules", policy.rules.length, MAX_RULES);

        Program memory program;
        program.options = _adoptOptions(policy.options, true);
        program.rules = new ProgramRule[](policy.rules.length);
        string[] memory ids = new string[](policy.rules.length);
        for (uint256 i; i < ids.length; ++i) {
            program.rules[i] = _compileRule(policy.rules[i], i);
            ids[i] = policy.rules[i].id;
        }
        _follow(program, new address[](0));
        for (uint256 i; i < program.tallies.length; ++i) _requireComplete(ITally(program.tallies[i]));

        _saveProgram(program);
        _ruleIds = CodeStore.write(abi.encode(ids));
        (policyVersion, policyHash, checkSpender) = (policy.version, policy.hash, policy.checkSpender);
        emit PolicySet(policy.version, policy.hash);
    }

    /// @notice Replaces the options and keeps the rules. The policy's hash no longer describes it, and becomes zero.
    function setComplianceOptions(ComplianceOption[] memory options) external {
        _requireRole(COMPLIANCE_ADMIN_ROLE);
        Program memory program = _loadProgram();
        program.options = _adoptOptions(options, false);
        _saveProgram(program);
        policyHash = 0;
        emit PolicySet(policyVersion, 0);
    }

    /// @notice Follows these tallies beside the policy's own, in place of any staged before, so that they can be
    /// seeded while transfers go on. Idempotent.
    function stageTallies(address[] memory staged) external onlyOperator {
        _limit("tallies", staged.length, MAX_RULES);
        Program memory program = _loadProgram();
        _follow(program, staged);
        _saveProgram(program);
    }

    /// @notice The tallies that are followed: the policy's and the staged ones.
    function tallies() external view returns (address[] memory) {
        return _loadProgram().tallies;
    }

    /// @inheritdoc ITransferManager
    function isFollowing(address tally) external view returns (bool) {
        return _contains(_loadProgram().tallies, tally);
    }

    /// @inheritdoc ITransferManager
    function requireReady() external view {
        if (policyVersion == 0) revert InvalidPolicy();
        address[] memory followed = _loadProgram().tallies;
        for (uint256 i; i < followed.length; ++i) {
            if (!TOKEN.manager().isFollowing(followed[i])) revert TallyNotFollowed(followed[i]);
            _requireComplete(ITally(followed[i]));
        }
    }

    /// @inheritdoc ITransferManager
    function ruleId(uint256 index) external view returns (string memory id) {
        if (_ruleIds == address(0)) return id;
        string[] memory ids = abi.decode(CodeStore.read(_ruleIds), (string[]));
        if (index < ids.length) id = ids[index];
    }

    function _loadProgram() internal view returns (Program memory) {
        return ProgramCode.load(_program);
    }

    function _loadScope(address pointer) internal view returns (Scope memory) {
        return abi.decode(CodeStore.read(pointer), (Scope));
    }

    function _saveProgram(Program memory program) private {
        _program = ProgramCode.save(program);
    }

    /// @param ownFirst Take the first SBT of each option for an `EligibilityOption` if it names our registry, whatever
    /// its code. A manager outlives the build that it came from, and later builds' options have other code. The
    /// other SBTs are then the policy's `sbt` conditions, which are asked as outside contracts whatever they are.
    function _adoptOptions(
        ComplianceOption[] memory options,
        bool ownFirst
    ) private returns (ProgramOption[] memory compiled) {
        _limit("options", options.length, MAX_OPTIONS);
        _storeOptions(options);
        compiled = new ProgramOption[](options.length);
        for (uint256 i; i < options.length; ++i) compiled[i] = _compileOption(options[i].requiredSBTs, ownFirst);
    }

    function _compileOption(
        IVerificationSBT[] memory sbts,
        bool ownFirst
    ) private view returns (ProgramOption memory option) {
        _limit("SBTs", sbts.length, MAX_SBTS);
        for (uint256 i; i < sbts.length; ++i) {
            EligibilityOption own = EligibilityOption(address(sbts[i]));
            if ((ownFirst ? i == 0 : _isEligibilityOption(own)) && _namesOurRegistry(own)) {
                Conditions memory conditions = abi.decode(own.encodedConditions(), (Conditions));
                _addFacts(option, conditions.facts);
                if (conditions.calls.length == 0) continue;
                option.ownOptions |= 1 << option.sbts.length;
            }
            option.sbts = _append(option.sbts, address(sbts[i]));
        }
    }

    function _namesOurRegistry(EligibilityOption option) private view returns (bool) {
        bytes memory data = abi.encodeCall(option.registry, ());
        (, uint256 word) = CappedCall.readWord(address(option), data, CappedCall.OUTSIDE_GAS);
        return word == uint160(address(REGISTRY));
    }

    function _addFacts(ProgramOption memory option, FactTest memory facts) private pure {
        option.mustSet |= facts.mustSet;
        option.mustClear |= facts.mustClear;
        if (facts.minLevel > option.minLevel) option.minLevel = facts.minLevel;
        option.barred0 |= facts.barredCountries[0];
        option.barred1 |= facts.barredCountries[1];
        option.barred2 |= facts.barredCountries[2];
        option.barred3 |= facts.barredCountries[3];
    }

    function _compileRule(Rule memory rule, uint256 index) private view returns (ProgramRule memory) {
        ModuleKind kind = IRegulatoryModule(rule.module).kind(rule.params);
        bool keepsState = kind == ModuleKind.Stateful || kind == ModuleKind.Tally;
        if (
            rule.checkOn & ~(MINT | TRANSFER) != 0 ||
            (rule.hookOn != 0 && kind != ModuleKind.Stateful) ||
            (keepsState && ITokenBound(rule.module).token() != address(TOKEN)) ||
            (rule.scope != address(0) && !_isValidScope(rule.scope))
        ) revert InvalidRule(index);
        return ProgramRule(rule.params, rule.module, kind, rule.checkOn, rule.hookOn, rule.scope);
    }

    function _isValidScope(address pointer) private view returns (bool) {
        if (pointer.code.length == 0) return false;
        Scope memory scope = _loadScope(pointer);
        _limit("exempt", scope.exempt.length, MAX_EXEMPT);
        return scope.subject != Subject.None;
    }

    /// @dev Sets the program's tallies to the staged ones and those of its rules.
    function _follow(Program memory program, address[] memory staged) private {
        program.tallies = new address[](0);
        for (uint256 i; i < program.rules.length; ++i) {
            if (program.rules[i].kind == ModuleKind.Tally) _addTally(program, program.rules[i].module);
        }
        for (uint256 i; i < staged.length; ++i) _addTally(program, staged[i]);
        emit TalliesSet(program.tallies);
    }

    /// @dev A tally's counts are good only if the current manager has followed it without a break. Any other starts
    /// again, which only the current manager can make it do.
    function _addTally(Program memory program, address tally) private {
        if (_contains(program.tallies, tally)) return;
        program.tallies = _append(program.tallies, tally);
        ITransferManager current = TOKEN.manager();
        if (current.isFollowing(tally)) return;
        if (address(current) != address(this)) revert TallyNotFollowed(tally);
        ITally(tally).restart();
    }

    function _requireComplete(ITally tally) internal view virtual {
        if (!tally.isComplete()) revert TallyIncomplete(address(tally), tally.seen(), TOKEN.totalSupply());
    }

    function _limit(string memory what, uint256 count, uint256 max) private pure {
        if (count > max) revert LimitExceeded(what, count, max);
    }

    function _contains(address[] memory list, address item) private pure returns (bool) {
        for (uint256 i; i < list.length; ++i) {
            if (list[i] == item) return true;
        }
        return false;
    }

    function _append(address[] memory list, address item) private pure returns (address[] memory longer) {
        longer = new address[](list.length + 1);
        for (uint256 i; i < list.length; ++i) longer[i] = list[i];
        longer[list.length] = item;
    }
}
