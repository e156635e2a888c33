//! For hints: common resources and elements of the releases before R4, which R4 no longer has. It is not all of them.

const STU3: &str = "BodySite DataElement DeviceComponent EligibilityRequest EligibilityResponse ExpansionProfile \
    ImagingManifest ProcedureRequest ProcessRequest ProcessResponse ReferralRequest Sequence ServiceDefinition \
    AllergyIntolerance.assertedDate Appointment.incomingReferral Appointment.indication Appointment.reason \
    CarePlan.context CarePlan.definition CareTeam.context Communication.context Communication.notDone \
    Composition.class Condition.abatementBoolean Condition.assertedDate Condition.context Consent.consentingParty \
    Consent.except Coverage.grouping Coverage.sequence Device.model Device.udi DiagnosticReport.codedDiagnosis \
    DiagnosticReport.context DiagnosticReport.image DocumentReference.class DocumentReference.created \
    DocumentReference.indexed Dosage.doseQuantity Dosage.doseRange Dosage.rateQuantity Dosage.rateRange \
    Dosage.rateRatio Encounter.incomingReferral Encounter.reason Goal.status HealthcareService.eligibilityNote \
    HealthcareService.programName Immunization.date Immunization.explanation Immunization.notGiven \
    Immunization.practitioner Immunization.vaccinationProtocol Medication.isBrand Medication.isOverTheCounter \
    Medication.package MedicationAdministration.notGiven MedicationAdministration.prescription \
    MedicationDispense.notDone MedicationRequest.context MedicationRequest.definition \
    MedicationStatement.reasonNotTaken MedicationStatement.taken MessageHeader.receiver MessageHeader.timestamp \
    Observation.comment Observation.context Observation.related Patient.animal Procedure.context \
    Procedure.definition Procedure.notDone Procedure.notDoneReason Provenance.period QuestionnaireResponse.context \
    QuestionnaireResponse.parent Signature.blob Signature.whoReference Signature.whoUri Task.context";

const DSTU2: &str = "Conformance DeviceUseRequest DiagnosticOrder ImagingObjectSelection MedicationOrder Order \
    OrderResponse AllergyIntolerance.lastOccurence AllergyIntolerance.reporter AllergyIntolerance.substance \
    CarePlan.relatedPlan Condition.dateRecorded Condition.patient DiagnosticReport.request Encounter.indication \
    Encounter.patient HealthcareService.serviceCategory HealthcareService.serviceName HealthcareService.serviceType \
    Immunization.reported Immunization.wasNotGiven Medication.product MedicationAdministration.patient \
    MedicationAdministration.wasNotGiven MedicationDispense.dispenser MedicationDispense.patient \
    MedicationStatement.patient MedicationStatement.wasNotTaken Observation.comments Patient.careProvider \
    Practitioner.practitionerRole Procedure.notPerformed QuestionnaireResponse.group Slot.freeBusyType";

/// The releases that are not read, newest first, with their names.
pub(super) const RETIRED: [(&str, &str); 2] = [("STU3", STU3), ("DSTU2", DSTU2)];
